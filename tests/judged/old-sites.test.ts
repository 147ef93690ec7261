import { cpSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { it } from 'vitest';
import { addressOf, Driver, until } from '../support/driver.js';
import { builtWith, folderWith, TEST_RULES } from '../support/files.js';
import { logOf, oldSites, serveSites } from '../support/old-sites.js';
import { HAS_SCREEN, NO_SCREEN } from '../support/suites.js';

const SITES = oldSites(Number(process.env.UPSHIFT_TEST_SEED || 20_261_225), 100);
const AT_ONCE = 4;
const WELL = ['mended', 'upgraded', 'guarded', 'secure'];

/** Follows a link to each of some sites, each in a tab of its own, and gives the tabs. */
async function open(browser, sites) {
  const pages = [];
  for (const { host } of sites) {
    const page = await browser.browser.newPage();
    await browser.goto(`https://links.test/${host}`, page);
    const tabId = browser.console && (await browser.tabId(page));
    await browser.begin(`http://${host}/`, page);
    pages.push({ page, tabId });
  }
  return pages;
}

async function bareShare(options, name) {
  const control = await new Driver(name).start(options);
  serveSites(control.network, SITES);
  for (let i = 0; i < SITES.length; i += 10) {
    const tabs = await open(control, SITES.slice(i, i + 10));
    await pause(2000);
    await Promise.all(tabs.map(({ page }) => control.closePage(page)));
  }
  await control.close();
  return SITES.filter((site) => !site.lacksHttps && logOf(control.network, site).works).length;
}

/** Clicks in the popup, and answers Chromium's own question if that follows. Gives the number of clicks. */
async function useThePopup(browser, { page, tabId }, isMendable) {
  const popup = await browser.open(`src/popup/index.html?tab=${tabId}`);
  const clicks = isMendable ? ['#mending button'] : ['#own button', '#reload'];
  for (const button of clicks) {
    await until(button, () => popup.evaluate((css) => document.querySelector(css).checkVisibility(), button));
    // The last click closes the popup.
    await browser.click(popup, button).catch(() => undefined);
  }
  if (isMendable || !browser.options.asksBeforeHttp) return;
  await page.bringToFront();
  await until('its question', () =>
    page.evaluate(() => location.protocol === 'chrome-error:' && performance.now() > 1200),
  );
  await browser.sayYesToChromium();
}

async function judge(browser, site, tab) {
  const log = () => logOf(browser.network, site);
  const state = async () => {
    const title = await browser.api((api, tabId) => api.action.getTitle({ tabId }), tab.tabId);
    return { verdict: (await browser.view(tab.tabId)).page.verdict, isGreen: /uses HTTPS|is on/.test(title), ...log() };
  };
  const isUnseen =
    browser.name === 'firefox' &&
    site.features.includes('fetch') &&
    site.features.every((one) => one === 'fetch' || one === 'picture');
  const agrees = ({ verdict, isGreen, works }) => WELL.includes(verdict) === works && isGreen === works;
  const isFinal = (now) =>
    isUnseen
      ? now.loads > 0
      : agrees(now) && now.verdict !== 'blocked' && now.verdict !== 'none' && (now.works || site.lacksHttps);
  const unasked = await until('the outcome', () => state().then((now) => isFinal(now) && now)).catch(state);
  const result = {
    host: site.host,
    features: site.features,
    lacksHttps: site.lacksHttps,
    isUnseen,
    ...unasked,
    agrees: agrees(unasked),
  };
  if (unasked.works) return result;

  const worksSoon = (seconds) => until('the page', () => log().works, seconds).catch(() => false);
  if (isUnseen && WELL.includes(unasked.verdict)) {
    await useThePopup(browser, tab, true);
    await until('the reload', () => log().loads > unasked.loads);
    if (!site.lacksHttps) return { ...result, worksAfterClicks: await worksSoon(20) };
    await until('the icon', async () => !(await state()).isGreen);
  }
  await useThePopup(browser, tab, false);
  return { ...result, worksAfterClicks: await worksSoon(20), endsAt: await addressOf(tab.page) };
}

it.concurrent.for(['chromium', 'chromium-asking', 'firefox'])(
  'mends old pages, and says truly how each one is: %s',
  async (setUp, { skip, annotate, expect, onTestFinished }) => {
    const [name, asksBeforeHttp] = [setUp.split('-')[0], setUp.endsWith('asking')];
    skip(asksBeforeHttp && !HAS_SCREEN, NO_SCREEN);
    const build = folderWith();
    cpSync(await builtWith(TEST_RULES), build, { recursive: true });
    const bare = await bareShare({ asksBeforeHttp }, name);
    const browser = await new Driver(name).start({ build, asksBeforeHttp, hasScreen: asksBeforeHttp });
    onTestFinished(() => browser.close());
    serveSites(browser.network, SITES);

    const results = [];
    for (let i = 0; i < SITES.length; i += AT_ONCE) {
      const sites = SITES.slice(i, i + AT_ONCE);
      const tabs = await open(browser, sites);
      for (const [j, site] of sites.entries()) results.push(await judge(browser, site, tabs[j]));
      await Promise.all(
        (await browser.browser.pages())
          .filter((page) => page !== browser.console && page !== browser.page)
          .map((page) => browser.closePage(page)),
      );
    }

    const seen = results.filter(({ isUnseen }) => !isUnseen);
    const mendable = seen.filter(({ lacksHttps }) => !lacksHttps);
    const working = mendable.filter(({ works }) => works).length;
    const all = results.filter(({ lacksHttps }) => !lacksHttps).length;
    await annotate(
      `of ${all} pages whose parts all have HTTPS, ${bare} work bare and ${working} with Upshift; ${all - mendable.length} have only fetches that it cannot see`,
    );
    expect(working / mendable.length).toBeGreaterThanOrEqual(0.95);
    expect(bare / all).toBeLessThan(0.5);
    expect(results.filter(({ plaintext, loads }) => plaintext.length > 0 || loads > 2)).toEqual([]);
    expect(seen.filter(({ agrees }) => !agrees)).toEqual([]);
    expect(results.filter(({ works, worksAfterClicks }) => !works && !worksAfterClicks)).toEqual([]);
  },
);
