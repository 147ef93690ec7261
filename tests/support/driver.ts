import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { Network } from '../../scripts/browser/network.js';
import { Screen } from '../../scripts/browser/screen.js';
import { GECKO_ID } from '../../scripts/build/manifests.js';
import { keepInstalled, startChromium } from './chromium.js';
import { startFirefox } from '../../scripts/browser/firefox.js';
import { LESS_WORK, UNSIGNED_ADD_ONS } from './firefox.js';

export const BROWSERS = ['chromium', 'firefox'];

const FEW_PROCESSES = {
  prefs: {
    'fission.webContentIsolationStrategy': 0,
    'dom.ipc.processCount': 1,
    'dom.ipc.processPrelaunch.enabled': false,
  },
  flags: ['--renderer-process-limit=1'],
};

export const isBrowsersOwn = (url) =>
  /^\w+:\/\/[^/]*\b(?:google|googleapis|gstatic|gvt1|mozilla|firefox|getpocket|duckduckgo)\.\w+\/|\/favicon\.ico$/.test(
    url,
  );

/** Asks until there is an answer. A page that is between two documents throws. */
export async function until(what, ask, seconds = 20) {
  let last;
  const start = Date.now();
  // Asking costs the browser time too, so a long wait asks less often.
  const nextPause = () => Math.min(250, 60 + (Date.now() - start) / 8);
  for (; Date.now() < start + 1000 * seconds; await pause(nextPause())) {
    const answer = await (async () => ask())().catch((error) => void (last = error));
    if (answer) return answer;
  }
  throw new Error(`gave up waiting for ${what}`, { cause: last });
}

/** On the options page, it first follows the link to the section that holds the element. */
export const textOf = (page, selector) =>
  page.evaluate(async (css) => {
    const section = document.querySelector(css)?.closest('[data-page][hidden]');
    if (section) {
      const shown = new Promise((resolve) => addEventListener('hashchange', resolve, { once: true }));
      document.querySelector(`nav [href="#${section.dataset.page}"]`).click();
      await shown;
    }
    return document.querySelector(css)?.innerText;
  }, selector);
/** Opens all that is folded away, as a curious user would. */
export async function unfolded(page) {
  await page.evaluate(() => {
    for (const details of document.querySelectorAll('details')) details.open = true;
    for (const part of document.querySelectorAll('[data-page]')) part.hidden = false;
  });
  return page;
}
function unlessPageHasEnded(error) {
  if (!/closed|destroyed|detached|discarded|no such (?:frame|node)/i.test(error.message)) throw error;
}
export const addressOf = (page) => page.evaluate(() => location.href);

/**
 * One real browser whose only network is a loopback server. Without `build` it is a control. Its own upgrading is on,
 * but leaves the reserved ending `.test` alone.
 */
export class Driver {
  links = 0;

  constructor(name) {
    this.name = name;
  }

  /** With `internet`, it is on that real network instead. With that or `forGood`, the `profile` keeps the extension through a `restart`. */
  async start({ build, hasScreen = false, internet, forGood = Boolean(internet), ...options } = {}) {
    this.forGood = forGood;
    this.screen = hasScreen ? await Screen.start() : undefined;
    this.network = internet ? undefined : await Network.start();
    if (this.network) this.network.hasOneCertificate = this.name === 'chromium';
    const extension = build && join(build, this.name === 'chromium' ? 'chrome' : this.name);
    const isForGood = extension && forGood && this.name === 'firefox';
    if (isForGood) cpSync(extension, join(options.profile, 'extensions', GECKO_ID), { recursive: true });
    // A browser that is not as it is shipped anyway does without a process for each site, which costs much time.
    const few = options.ownUpgrades === false ? FEW_PROCESSES : { prefs: {}, flags: [] };
    this.options = {
      ownUpgrades: true,
      networkEnabled: false,
      ...options,
      prefs: { ...LESS_WORK, ...few.prefs, ...(isForGood && UNSIGNED_ADD_ONS), ...options.prefs },
      flags: [...few.flags, ...(options.flags ?? [])],
      screen: this.screen,
      display: this.screen?.display,
      ...(internet ? { pac: internet.pac } : { proxy: this.network.port }),
      authority: (internet ?? this.network).authority.cert,
      extension: isForGood ? undefined : extension,
    };
    await this.launch();
    // Such a browser runs no extension until it is allowed in private windows.
    if (options.isAlwaysPrivate) await this.browser.allowPrivate();
    this.wasWelcomed = options.isAlwaysPrivate;
    if (build) await this.connect();
    return this;
  }

  async launch() {
    this.browser = await (this.name === 'chromium' ? startChromium : startFirefox)(this.options);
    this.page = await this.browser.newPage();
  }

  /** Needs a `profile`. */
  async restart() {
    await this.browser.close();
    if (this.name === 'chromium' && this.forGood) {
      keepInstalled(this.options);
      this.options.isKept = true;
    }
    await this.launch();
    this.opened = undefined;
    // Chromium lets requests pass until it has read the rules, which docs/chrome.md lists among its limits.
    if (this.name === 'chromium') await until('Chromium to load the rules', this.browser.hasLoadedRules);
  }

  /** Ends the browser, and has a link start it again. Needs a `profile`. */
  async startWith(firstPage) {
    await this.browser.close();
    this.browser = await (this.name === 'chromium' ? startChromium : startFirefox)({ ...this.options, firstPage });
    // Opening a page of the extension's would start its background, and so hide a start that fails.
    await pause(2000);
    const shown = (await this.browser.pages()).at(-1);
    if (this.console) this.console = await this.open('src/help/index.html');
    await shown.bringToFront();
  }

  /** Opens the page from which tests send commands, and waits for the first rules to be installed. */
  async connect() {
    this.console = await this.open('src/options/index.html');
    await this.settle();
    if (this.wasWelcomed) return;
    // The page that an install opens would take the focus at some time during a test.
    const welcome = () =>
      this.api(
        async (api) =>
          (await api.runtime.getContexts({})).find(({ documentUrl }) => documentUrl?.includes('/welcome/'))?.tabId,
      );
    await this.api((api, tabId) => api.tabs.remove(tabId), await until('the welcome page', welcome));
    this.wasWelcomed = true;
  }

  async close() {
    await this.browser.close();
    this.network?.close();
    this.screen?.close();
  }

  async open(path, page) {
    page ??= await this.browser.newPage();
    const url = this.browser.origin + path;
    // Firefox's driver never reports that an extension's page has loaded.
    await page.goto(url, { timeout: this.name === 'firefox' ? 150 : 30_000 }).catch(() => undefined);
    await until(path, () =>
      page.evaluate((wanted) => location.href === wanted && !document.querySelector('main').hidden, url),
    );
    return page;
  }

  /** Runs `work(chrome, argument)` in one of the extension's pages. */
  api(work, argument, page = this.console) {
    return page.evaluate(`(${work})(globalThis.browser ?? chrome, ${JSON.stringify(argument)})`);
  }

  async send(command, input = {}, page = this.console) {
    const reply = await this.api(
      (api, envelope) => api.runtime.sendMessage({ ...envelope, isPrivate: api.extension.inIncognitoContext }),
      { command, input },
      page,
    );
    if (reply.error) throw new Error(reply.error);
    return reply.value;
  }

  /** Waits until the background has started and done all changes, by asking for one that changes nothing. */
  settle() {
    return this.send('editAllowances');
  }

  async tabId(page = this.page, from = this.console) {
    const url = await addressOf(page);
    return this.api(
      async (api, wanted) => (await api.tabs.query({})).findLast((tab) => tab.url === wanted).id,
      url,
      from,
    );
  }

  async popup() {
    return this.open(`src/popup/index.html?tab=${await this.tabId()}`);
  }

  /** The options page, at its rules and channels. */
  advanced() {
    return this.open('src/options/index.html#rules');
  }

  /** On the options page, follows the link to the part that holds an element. */
  async reveal(page, selector) {
    await until(selector, () =>
      page.evaluate((css) => {
        const part = document.querySelector(css).closest('[data-page]');
        if (part?.hidden) document.querySelector(`nav [href="#${part.dataset.page}"]`).click();
        return !part?.hidden;
      }, selector),
    );
  }

  /** What the server saw while `action` ran, less the browser's own background requests. */
  async watch(action) {
    const start = this.network.seen.length;
    await action();
    return this.network.seen.slice(start).filter(({ url }) => !isBrowsersOwn(url));
  }

  async goto(url, page = this.page) {
    const start = Date.now();
    await page.goto(url).catch((error) => {
      // Firefox's driver now and then takes an extension's redirect for a second navigation. The load goes on.
      if (!error.message.includes('interrupted an unfinished navigation')) throw error;
      return until(url, () =>
        page.evaluate((since) => document.readyState === 'complete' && performance.timeOrigin > since - 2, start),
      );
    });
  }

  /** Loads a page and gives the URLs that the server saw. */
  async visit(url, page = this.page) {
    const seen = await this.watch(() => this.goto(url, page));
    return seen.map((request) => request.url);
  }

  /** Starts a load that may never finish. */
  async begin(url, page = this.page) {
    await this.leaveBy((target) => void setTimeout(() => location.assign(target)), url, page);
  }

  /** Runs a script that ends its page. On a busy computer, the page can be gone before the driver has its answer. */
  async leaveBy(script, argument, page = this.page) {
    await page.evaluate(script, argument).catch(unlessPageHasEnded);
  }

  /** Clicks a link to `url`, as a person would, on a page that it opens first. Gives that page's address. */
  async follow(url, page = this.page, origin = 'https://links.test') {
    const start = `${origin}/${++this.links}`;
    this.serve(start, `<a href="${url}">On</a>`);
    await this.goto(start, page);
    await page.bringToFront();
    await page.evaluate(() => (document.links[0].style = 'position: fixed; inset: 0'));
    await page.mouse.click(50, 50);
    return start;
  }

  /** Goes to an address as the address bar does when it is typed without a scheme. */
  async typeAddress(text, page = this.page) {
    await page.bringToFront();
    await this.browser.typeAddress(text);
  }

  /** The browser's own button, which skips the pages that the user never touched. */
  async pressBack() {
    await this.page.bringToFront();
    if (this.name === 'firefox') return this.browser.privileged('BrowserCommands.back()');
    return this.api(async (api) =>
      api.tabs.goBack((await api.tabs.query({ active: true, lastFocusedWindow: true }))[0].id),
    );
  }

  /** Answers "Ask before HTTP", which no driver can reach. It needs a screen. */
  async sayYesToChromium() {
    await this.screen.input('mousemove', '640', '130', 'click', '1', 'key', 'shift+Tab', 'space');
  }

  /** Waits until the tab has loaded this address. */
  arrivesAt(url, page = this.page, seconds = 20) {
    return until(
      url,
      () => page.evaluate((wanted) => location.href === wanted && document.readyState === 'complete', url),
      seconds,
    );
  }

  /** The URLs that the server has seen since the last reset, of those that hold `part`. */
  seen(part) {
    return this.network.seen.map(({ url }) => url).filter((url) => url.includes(part) && !url.endsWith('/favicon.ico'));
  }

  /** What the popup would show for the page. */
  async view(tabId = undefined) {
    return this.send('popup', { tabId: tabId ?? (await this.tabId()) });
  }

  async allowances() {
    return (await this.send('options')).allowances;
  }

  /** Starts a load that fails, and gives the text of the warning page. */
  async warningFor(url, page = this.page) {
    await this.begin(url, page);
    return this.warning(page);
  }

  /** The tabs that show a warning page. */
  warnings(from = this.console) {
    return this.api(
      async (api) =>
        (await api.runtime.getContexts({})).filter(({ documentUrl }) => documentUrl?.includes('/warning/')),
      undefined,
      from,
    );
  }

  /** It keeps off the page until the warning is there: to a browser, a driver's script is a click. */
  async warning(page = this.page, from = this.console, seconds = 20) {
    await until('a warning', async () => (await this.warnings(from)).length > 0, seconds);
    await until('the warning', () =>
      page.evaluate(() => document.querySelector('#headline') && !document.querySelector('main').hidden),
    );
    return textOf(await unfolded(page), 'main');
  }

  /** Clicks a button that leads to another warning. Back would not skip the error page between them, if that were touched. */
  async warningAfter(button) {
    const [first] = await this.warnings();
    await this.click(this.page, button);
    await until('a new warning', async () =>
      (await this.warnings()).some(({ contextId }) => contextId !== first.contextId),
    );
    return this.warning();
  }

  /** Waits for some tab to show an element. */
  pageWith(selector) {
    return until(selector, async () => {
      for (const page of await this.browser.pages())
        if ((await textOf(page, selector).catch(() => undefined)) !== undefined) return page;
    });
  }

  /** The address of each tab, as the browser has it. */
  tabUrls() {
    return this.api(async (api) => (await api.tabs.query({})).map((tab) => tab.pendingUrl ?? tab.url));
  }

  /** Has the current page ask for a subresource, and gives the URLs that the server saw. */
  async loadScript(url, page = this.page) {
    const load = (src) =>
      new Promise((resolve) => {
        const end = () => resolve();
        document.documentElement.append(
          Object.assign(document.createElement('script'), { src, onload: end, onerror: end }),
        );
      });
    const seen = await this.watch(() => page.evaluate(load, url));
    return seen.map((request) => request.url);
  }

  /** Answers one URL with a page or with a function of the response. */
  serve(url, answer) {
    this.network.responders.add(
      (request, response) =>
        request.url === url && (typeof answer === 'string' ? response.end(answer) : (answer(response, request), true)),
    );
  }

  async type(page, selector, text) {
    await this.reveal(page, selector);
    await page.evaluate(
      ([css, value]) => {
        Object.assign(document.querySelector(css), { value }).dispatchEvent(new Event('input'));
      },
      [selector, text],
    );
  }

  /** Hands a file to a file input, as choosing it would. */
  async choose(page, selector, name, content) {
    await this.reveal(page, selector);
    await page.evaluate(
      ([css, file, bytes]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], file));
        Object.assign(document.querySelector(css), { files: transfer.files }).dispatchEvent(new Event('change'));
      },
      [selector, name, [...Buffer.from(content)]],
    );
  }

  /** Opens a private window, and gives its first page, on the options, and a second one. */
  async privateWindow() {
    const openPage = async (marker, open, from) => {
      await this.api(open, `http://none.test/${marker}`, from);
      return until(marker, async () => {
        for (const page of await this.browser.pages())
          if ((await addressOf(page).catch(() => '')).endsWith(marker)) return page;
      });
    };
    const first = await openPage('private-1', (api, url) => api.windows.create({ incognito: true, url }).then(() => 1));
    await this.open('src/options/index.html', first);
    return [first, await openPage('private-2', (api, url) => api.tabs.create({ url }).then(() => 1), first)];
  }

  async click(page, selector) {
    await page.bringToFront();
    await this.reveal(page, selector);
    await until(selector, () => page.evaluate((css) => !document.querySelector(css).disabled, selector));
    await page.click(selector);
  }

  /** For a click that ends its page, which a driver may report as an error. Any other error counts. */
  async clickAway(page, selector) {
    await page.bringToFront();
    await until(selector, () =>
      page.evaluate((css) => document.querySelector(`${css}:enabled`).checkVisibility(), selector),
    );
    await page.click(selector, { noWaitAfter: true }).catch(unlessPageHasEnded);
  }

  /** Chromium drops the order if the page is just being replaced, and Playwright then waits for ever. */
  async closePage(page) {
    const closed = page.close().then(() => true);
    while (!(await Promise.race([closed, pause(2000)]))) await this.browser.closeAgain?.(page);
  }

  async reset() {
    this.network.responders.clear();
    this.network.faults.clear();
    this.opened ??= (await this.browser.pages()).slice(0, 1);
    const used = (await this.browser.pages()).filter((page) => !this.opened.includes(page) && page !== this.console);
    await Promise.all(used.map((page) => this.closePage(page)));
    this.defaults ??= await this.send('exportSettings');
    await this.send('importSettings', { file: 'defaults.json', base64: btoa(this.defaults) });
    await this.send('removeAll');
    // A new tab has no history of upgrades.
    this.page = await this.browser.newPage();
    this.network.seen.length = 0;
  }
}
