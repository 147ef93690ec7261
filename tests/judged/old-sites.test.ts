import { cpSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { it } from 'vitest';
import { Driver, until } from '../support/driver.js';
import { builtWith, folderWith, TEST_RULES } from '../support/files.js';
import { logOf, oldSites, serveSites } from '../support/old-sites.js';
import { HAS_SCREEN, NO_SCREEN } from '../support/suites.js';

const SITES = oldSites(Number(process.env.UPSHIFT_TEST_SEED || 20_261_225), 100);
const AT_ONCE = 5;
const WELL = ['repaired', 'upgraded', 'guarded', 'secure'];

/** Follows a link to each of some sites, each in a tab of its own, and gives the tabs. */
async function open(browser, sites, scheme) {
  const pages = [];
  for (const { host } of sites) {
    const page = await browser.browser.newPage();
    await browser.goto(`https://links.test/${host}`, page);
    const tabId = browser.console && (await browser.tabId(page));
    await browser.begin(`${scheme}://${host}/`, page);
    pages.push({ page, tabId });
  }
  return pages;
}

async function bareShare(options, name) {
  const control = await new Driver(name).start(options);
  serveSites(control.network, SITES);
  for (let i = 0; i < SITES.length; i += 10) {
    const tabs = await open(control, SITES.slice(i, i + 10), 'https');
    await pause(2000);
    await Promise.all(tabs.map(({ page }) => control.closePage(page)));
  }
  await control.close();
  return SITES.filter((site) => !site.lacksHttps && logOf(control.network, site).works).length;
}

/** Clicks in the popup. The last click closes it. */
async function useThePopup(browser, tabId, buttons) {
  const popup = await browser.open(`src/popup/index.html?tab=${tabId}`);
  for (const button of ['#show-trouble', ...buttons]) {
    await until(button, () => popup.evaluate((css) => document.querySelector(css).checkVisibility(), button));
    await browser.leaveBy((css) => void setTimeout(() => document.querySelector(css).click()), button, popup);
  }
}

async function useHttp(browser, { page, tabId }) {
  await useThePopup(browser, tabId, ['#own button, #other-own button', '#reload']);
  if (!browser.options.asksBeforeHttp) return;
  await page.bringToFront();
  await until('its question', () =>
    page.evaluate(() => location.protocol === 'chrome-error:' && performance.now() > 1200),
  );
  await browser.sayYesToChromium();
}

async function judge(browser, site, tab, scheme) {
  const log = () => logOf(browser.network, site);
  const view = async () => (await browser.view(tab.tabId)).page;
  const holdsSoon = (holds, seconds = 20) => until('the page', holds, seconds).catch(() => false);
  // A fetch that is made before the browser has blocked anything else cannot be seen in time.
  const mayFetchFirst = site.features.includes('fetch');
  const result = { host: site.host, features: site.features, lacksHttps: site.lacksHttps, mayFetchFirst };

  if (site.lacksHttps) {
    await holdsSoon(async () => (await view()).failed.includes(site.plainHost), mayFetchFirst ? 3 : 10);
    const unasked = { ...result, ...log(), failed: (await view()).failed };
    if (scheme === 'https') return unasked;
    await useHttp(browser, tab);
    return { ...unasked, worksAfterClicks: await holdsSoon(() => log().works) };
  }
  await holdsSoon(() => log().works, mayFetchFirst ? 3 : 20);
  const unasked = {
    ...result,
    ...log(),
    isWell: await holdsSoon(async () => WELL.includes((await view()).verdict), 2),
  };
  if (unasked.works) return unasked;
  await useThePopup(browser, tab.tabId, ['#repair button, #other-repair button']);
  return { ...unasked, worksAfterClicks: await holdsSoon(() => log().loads > unasked.loads && log().works) };
}

it.concurrent.for(['chromium', 'chromium-asking', 'firefox'])(
  'repairs old pages, and says truly how each one is: %s',
  async (setUp, { skip, annotate, expect, onTestFinished }) => {
    const [name, asksBeforeHttp] = [setUp.split('-')[0], setUp.endsWith('asking')];
    skip(asksBeforeHttp && !HAS_SCREEN, NO_SCREEN);
    const build = folderWith();
    cpSync(await builtWith(TEST_RULES), build, { recursive: true });
    const bare = await bareShare({ asksBeforeHttp }, name);
    const browser = await new Driver(name).start({ build, asksBeforeHttp, hasScreen: asksBeforeHttp });
    onTestFinished(() => browser.close());
    serveSites(browser.network, SITES);

    for (const scheme of ['https', 'http']) {
      browser.network.seen.length = 0;
      const results = [];
      for (let i = 0; i < SITES.length; i += AT_ONCE) {
        const sites = SITES.slice(i, i + AT_ONCE);
        const tabs = await open(browser, sites, scheme);
        for (const [j, site] of sites.entries()) results.push(await judge(browser, site, tabs[j], scheme));
        await Promise.all(
          (await browser.browser.pages())
            .filter((page) => page !== browser.console && page !== browser.page)
            .map((page) => browser.closePage(page)),
        );
      }

      const repairable = results.filter(({ lacksHttps }) => !lacksHttps);
      const apart = repairable.filter(({ works, mayFetchFirst }) => !works && mayFetchFirst);
      const working = repairable.filter(({ works }) => works);
      await annotate(
        `by ${scheme}:, of ${repairable.length} pages whose parts all have HTTPS, ${bare} work bare and ${working.length} with Upshift; ${apart.length} fetch before any evidence`,
      );
      expect(working.length / (repairable.length - apart.length)).toBeGreaterThanOrEqual(0.98);
      expect(bare / repairable.length).toBeLessThan(0.5);
      expect(results.filter(({ plaintext, loads }) => plaintext.length > 0 || loads !== 1)).toEqual([]);
      expect(working.filter(({ isWell }) => !isWell)).toEqual([]);
      // A picture that the browser has upgraded in vain is no evidence, so such a page may say nothing.
      const mustName = ({ lacksHttps, features }) =>
        lacksHttps && !features.includes('fetch') && !features.includes('picture');
      expect(results.filter((one) => mustName(one) && one.failed.length === 0)).toEqual([]);
      expect(results.filter(({ worksAfterClicks }) => worksAfterClicks === false)).toEqual([]);
    }
  },
);
