import { setTimeout as pause } from 'node:timers/promises';
import { addressOf, until } from '../support/driver.js';

const START = 'https://direct-links.org';
/** How long a person waits for a page that the control has not reached either, and for any other. */
export const PATIENCE = { hopeless: 2000, longest: 45_000 };

/** A person who opens a case's page in one browser, and says yes to whatever is asked. */
export class Visitor {
  constructor(browser, role, internet) {
    Object.assign(this, { browser, role, internet });
  }

  pathOf({ number }, more = '') {
    return `/${this.role}/${number}${more}/page`;
  }

  async open(one, way = one.way, path = this.pathOf(one)) {
    const { browser, internet } = this;
    const url = `http://${one.host}${path}`;
    if (way === 'start') return browser.startWith(url);
    const action = {
      redirect: `href="${START}${path}/out"`,
      window: `href="#" onclick="window.open('${url}', '_blank', 'width=1280,height=800,left=0,top=0')"`,
    };
    internet.answers.set(`${START}${path}/out`, (response) => response.writeHead(302, { location: url }).end());
    internet.answers.set(`${START}${path}/in`, (response) =>
      response.end(`<a style="position: fixed; inset: 0" ${action[way] ?? `href="${url}"`}>On</a>`),
    );
    await browser.goto(`${START}${path}/in`);
    await browser.page.bringToFront();
    if (one.sleeps && this.role === 'upshift') await browser.browser.stopBackground();
    await (way === 'typed' ? browser.typeAddress(one.host + path) : browser.page.mouse.click(50, 50));
  }

  /** Waits until the browser has given up on the load, and on any other address that is tried for it. */
  async seesErrorPage() {
    const isAtRest = () => /^(?:chrome-error:|about:neterror)/.test(document.documentURI) && performance.now() > 1000;
    await until('the error page', () => this.browser.page.evaluate(isAtRest));
  }

  /** For the report of a case that fails. */
  async whatIsLeft() {
    const session = await this.browser.api((api) => api.storage.session.get());
    const phases = Object.values(session).flatMap((record) => record.navigation?.phase ?? []);
    return { tabs: await this.browser.tabUrls(), phases };
  }

  reload() {
    const { name, browser, screen } = this.browser;
    return name === 'firefox'
      ? browser.privileged('BrowserCommands.reload()')
      : screen.input('mousemove', '640', '700', 'key', 'F5');
  }

  /** Goes on until the page shows, or `givesUp`. Says what it took. */
  async arrive(one, givesUp, path = this.pathOf(one)) {
    const { seen } = this.internet;
    const shown = () => seen.find((url) => url.includes(`direct-witness.org${path}?shown=`));
    const plaintext = () =>
      seen.filter((url) => url.startsWith('http:') && !url.includes('witness') && url.endsWith(path));
    const result = { questions: [], ownQuestions: 0, plaintextBeforeYes: undefined };
    const beforeYes = () => (result.plaintextBeforeYes ??= plaintext());
    const start = Date.now();
    const isWaiting = () => !shown() && Date.now() - start < PATIENCE.longest && !givesUp(Date.now() - start);
    for (; isWaiting(); await pause(200)) {
      const question = this.role === 'upshift' && (await this.question());
      // A person on a slow link is still reading when the page comes.
      if (question && one.fault !== 'slow' && (await this.sayYes(question, beforeYes)))
        result.questions.push(question.host);
      else if (await this.usesPopup(one, beforeYes))
        Object.assign(result, { usedPopup: true }).questions.push(one.host);
      else if (await this.chromiumAsks()) {
        beforeYes();
        result.ownQuestions++;
        // A dialog that opens as the browser starts gets no keys, so there its button is clicked.
        if (one.way === 'start') await this.browser.screen.input('mousemove', '474', '320', 'click', '1');
        else await this.browser.sayYesToChromium();
        await pause(600);
      }
    }
    beforeYes();
    if (shown()) return { ...result, isShown: true, isSecure: shown().endsWith('true') };
    // The page's picture only saves asking each tab. If it was lost, that is counted apart.
    const address = Date.now() - start < PATIENCE.longest ? undefined : await this.addressShowing(path);
    return {
      ...result,
      isShown: Boolean(address),
      isSecure: address?.startsWith('https:'),
      lostPicture: Boolean(address),
    };
  }

  async addressShowing(path) {
    const ownAddress = () => document.querySelector('h1')?.textContent === 'The page' && location.href;
    for (const page of await this.browser.browser.pages()) {
      const address = await page.evaluate(ownAddress).catch(() => undefined);
      if (address && address.endsWith(path)) return address;
    }
    return undefined;
  }

  async question() {
    const [open] = await this.browser.warnings();
    const from = open && new URL(open.documentUrl).searchParams.get('from');
    return from && open.contextId !== this.answered && { host: new URL(from).host, ...open };
  }

  async sayYes({ documentUrl, contextId }, beforeYes) {
    for (const page of await this.browser.browser.pages()) {
      if ((await addressOf(page).catch(() => '')) !== documentUrl) continue;
      const ready = () =>
        ['#continue', '#days'].find((css) => document.querySelector(`${css}:enabled`)?.checkVisibility());
      const button = await page.evaluate(ready).catch(() => undefined);
      if (!button) return false;
      beforeYes();
      await page.bringToFront();
      // It clicks by position: in a tab that opened with Firefox, Puppeteer may look for elements in the page before.
      const centre = await page.evaluate((css) => {
        const element = document.querySelector(css);
        window.awaitsClick = true;
        element.addEventListener('click', () => (window.awaitsClick = false));
        element.scrollIntoView({ block: 'nearest' });
        const { x, y, width, height } = element.getBoundingClientRect();
        return [x + width / 2, y + height / 2];
      }, button);
      // The click ends the page, which a driver may take for a failure.
      await page.mouse.click(...centre).catch(() => undefined);
      // A click that did not reach the button is no answer.
      if (await page.evaluate(() => window.awaitsClick).catch(() => false))
        return void console.error('A click missed.');
      this.answered = contextId;
      return true;
    }
    return false;
  }

  /** A known site that gives only errors is most likely down, so Upshift does not ask. Its popup offers HTTP. */
  async usesPopup({ kind, fault, host }, beforeYes) {
    const { browser } = this;
    if (this.role !== 'upshift' || kind !== 'known' || fault !== 'errors' || this.helped === host) return false;
    const [tab] = await browser.api((api, url) => api.tabs.query({ url }), `https://${host}/*`);
    if (!tab || !(await browser.view(tab.id)).page?.offersHttp) return false;
    beforeYes();
    this.helped = host;
    for (const command of ['useHttp', 'reloadPage']) await browser.send(command, { tabId: tab.id });
    return true;
  }

  /** Its dialog stands over an empty error page, and ignores input at first. */
  async chromiumAsks() {
    if (!this.browser.options.asksBeforeHttp) return false;
    const isAsking = () =>
      location.protocol === 'chrome-error:' && !document.body?.innerText && performance.now() > 1200;
    for (const page of await this.browser.browser.pages())
      if (page.url().startsWith('chrome-error:') && (await page.evaluate(isAsking).catch(() => false)))
        return page.bringToFront().then(() => true);
    return false;
  }

  async tidy() {
    const { browser } = this;
    const used = await browser.browser.pages();
    // A new page would open in a popup window, if one were left.
    const kept = browser.console ?? used.find((page) => page.url() === 'about:blank') ?? used[0];
    await Promise.all(
      used.filter((page) => page !== kept).map((page) => browser.closePage(page).catch(() => undefined)),
    );
    browser.page = await browser.browser.newPage();
    if (this.role === 'upshift')
      await until('the questions to close', async () => (await browser.warnings()).length === 0);
  }
}
