/** What the server sees when each origin is asked for in each way. */
export async function everyKind(browser, origins) {
  const parts = (origin) =>
    `<iframe src="${origin}/frame"></iframe><img src="${origin}/image"><script src="${origin}/script"></script>`;
  browser.network.responders.clear();
  browser.serve('http://none.test/', origins.map(parts).join(''));
  const seen = await browser.watch(async () => {
    await browser.goto('http://none.test/');
    for (const origin of origins) {
      await browser.fetch(`${origin}/fetch`);
      await browser.fetch(`${origin}/post`, { method: 'POST', body: 'a=1' });
    }
    for (const origin of origins) await browser.goto(`${origin}/page`);
  });
  // Firefox may ask twice for what it cannot cache.
  return [...new Set(seen.map(({ url }) => url))].filter((url) => url !== 'http://none.test/').sort();
}
export const inEveryKind = (origins) =>
  origins
    .flatMap((origin) => ['frame', 'image', 'script', 'fetch', 'post', 'page'].map((kind) => `${origin}/${kind}`))
    .sort();
