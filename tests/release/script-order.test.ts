import { setTimeout as pause } from 'node:timers/promises';
import { it } from 'vitest';
import { BROWSERS, until } from '../support/driver.js';
import { builtWith, TEST_RULES } from '../support/files.js';
import { scriptPages } from '../support/script-pages.js';
import { ownBrowser } from '../support/suites.js';

const { pages, respond } = scriptPages(Number(process.env.UPSHIFT_TEST_SEED || 20_270_101), 500);
const AT_ONCE = 10;

/** Loads the pages as frames of their own site, and gives what became of each. */
async function outcomesIn(browser, wantedOf) {
  browser.network.responders.add(respond);
  const outcomes = [];
  for (let first = 0; first < pages.length; first += AT_ONCE) {
    const some = pages.slice(first, first + AT_ONCE);
    const url = `https://aged.org/frames-${first}`;
    browser.serve(url, some.map(({ path }) => `<iframe src="${path}"></iframe>`).join(''));
    await browser.begin(url);
    await browser.arrivesAt(url, browser.page, 60);
    const read = () =>
      browser.page.evaluate(() =>
        [...document.querySelectorAll('iframe')].map(({ contentWindow: { ran, document } }) => ({
          ran: [...(ran ?? [])],
          isWhole: document.title === 'Start' && document.getElementById('end') !== null,
        })),
      );
    const hasAll = (all) => all.every(({ ran }, i) => wantedOf(some[i]).every((id) => ran.includes(id)));
    await until('the scripts', () => read().then(hasAll), 10).catch(() => undefined);
    // A script that ran twice would do so now.
    await pause(200);
    outcomes.push(...(await read()));
  }
  return outcomes;
}

it.for(BROWSERS)(
  'erases no page, runs no script twice and loses none, of 500 generated pages: %s',
  { timeout: 1_200_000 },
  async (name, { expect, annotate }) => {
    const bare = await outcomesIn(await ownBrowser(name), ({ secure }) => secure);
    const browser = await ownBrowser(name, { build: await builtWith(TEST_RULES) });
    const outcomes = await outcomesIn(browser, ({ scripts }) => scripts);
    const pagesWhere = (holds) =>
      pages.flatMap((page, i) =>
        holds({ ...page, ...outcomes[i], bare: bare[i].ran })
          ? { ...outcomes[i], html: page.html.replace(/(<p>Text<\/p>)+/g, '$1') }
          : [],
      );

    const outOfOrder = pagesWhere(({ isOrdered, ran, scripts }) => isOrdered && ran.join() !== scripts.join());
    await annotate(
      `${outOfOrder.length} of ${pages.filter(({ isOrdered }) => isOrdered).length} pages on known hosts lost their order`,
    );
    expect(bare.map(({ ran }) => ran.toSorted((a, b) => a - b))).toEqual(pages.map(({ secure }) => secure));
    expect(pagesWhere(({ isWhole }) => !isWhole)).toEqual([]);
    expect(pagesWhere(({ ran }) => new Set(ran).size < ran.length)).toEqual([]);
    expect(pagesWhere(({ ran, scripts }) => scripts.some((id) => !ran.includes(id)))).toEqual([]);
    // Firefox does not say whether its parser waits, and when in doubt Upshift does not write.
    if (name === 'chromium') expect(outOfOrder).toEqual([]);
  },
);
