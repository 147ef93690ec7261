/** What the server sees when each origin is asked for in each way. */
export async function everyKind(browser, origins) {
  const parts = (origin) =>
    `<iframe src="${origin}/frame"></iframe><img src="${origin}/image"><script src="${origin}/script"></script>`;
  browser.network.responders.clear();
  browser.serve('http://none.test/', origins.map(parts).join(''));
  const seen = await browser.watch(async () => {
    await browser.goto('http://none.test/');
    const call = (url, init) =>
      fetch(url, { mode: 'no-cors', ...init }).then(
        () => 1,
        () => 0,
      );
    for (const origin of origins)
      await browser.page.evaluate(
        `Promise.all([(${call})('${origin}/fetch'), (${call})('${origin}/post', { method: 'POST', body: 'a=1' })])`,
      );
    for (const origin of origins) await browser.goto(`${origin}/page`);
  });
  // Firefox may ask twice for what it cannot cache.
  return [...new Set(seen.map(({ url }) => url))].filter((url) => url !== 'http://none.test/').sort();
}

/** Chromium's rules leave a fetch alone, as an upgrade would cost it its origin. */
export function inEveryKind({ name }, origins) {
  const forFetches = (origin) => (name === 'chromium' ? origin.replace('https', 'http') : origin);
  return origins
    .flatMap((origin) => [
      ...['frame', 'image', 'script', 'page'].map((kind) => `${origin}/${kind}`),
      ...['fetch', 'post'].map((kind) => `${forFetches(origin)}/${kind}`),
    ])
    .sort();
}
