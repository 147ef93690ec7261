import { expect, it } from 'vitest';
import { seeded } from '../../scripts/samples/random.js';
import { BROWSERS, addressOf, isBrowsersOwn, until } from '../support/driver.js';
import { shareBrowser } from '../support/suites.js';

const COVERED = ['plain.test', 'listed.test', 'a.wild.test', 'swap.test', 'paths.test'];
const OTHERS = ['none.test', 'hooked.test', 'plain.test:8080', 'router', 'nas.local:5000', '192.168.1.1'];
/** At the level "All sites": unknown hosts with HTTPS, and a known and an unknown one without. */
const PUBLIC = ['new-a.org', 'www.new-b.com'];
const HTTP_ONLY = ['old.org', 'small.org'];
const START = 'http://start.test';

/** Every site serves the same on both schemes. A page reports what it shows, so that even a sandboxed one can be heard. */
function serveSites({ network }, reports) {
  network.responders.add(({ url, method, body }, response) => {
    const { host, pathname, searchParams } = new URL(url);
    const content = `${host.replace('secure.', '')} ${method} ${pathname} ${body}`.trim();
    if (host === 'report.test') return reports.push(searchParams.get('content')) && response.end();
    if (pathname === '/start') return response.end(searchParams.get('html'));
    if (pathname === '/redirect')
      return response.writeHead(Number(searchParams.get('status')), { location: searchParams.get('to') }).end();
    if (pathname.startsWith('/file'))
      return response.writeHead(200, { 'content-disposition': 'attachment' }).end('a', () => reports.push(content));
    if (pathname.startsWith('/page'))
      return response.end(`<img src="https://report.test/?content=${encodeURIComponent(content)}">`);
  });
}

const pageOf = (html) => `${START}/start?html=${encodeURIComponent(html)}`;
const via = (status, url) => `${START}/redirect?status=${status}&to=${encodeURIComponent(url)}`;
const framed = (attribute) => (url) => pageOf(`<iframe ${attribute} src="${url}"></iframe>`);
const later = (script) => `<script>onload = () => setTimeout(() => { ${script} })</script>`;
const form = (method, wrap) => (url) =>
  pageOf(
    `<form method="${method}" action="${wrap(url)}"><input name="a" value="1"></form>${later('document.forms[0].submit()')}`,
  );

/** Each gives the address to open for a load of `url`. */
const KINDS = {
  page: (url) => url,
  reload: (url) => url,
  'hard reload': (url) => url,
  link: (url) => pageOf(`<a href="${url}"></a>${later('document.links[0].click()')}`),
  refresh: (url) => pageOf(`<meta http-equiv="refresh" content="0; url=${url}">`),
  redirect: (url) => via(302, url),
  frame: framed(''),
  'sandboxed frame': framed('sandbox'),
  'credentialless frame': framed('credentialless'),
  object: (url) => pageOf(`<object data="${url}"></object>`),
  'GET form': form('get', String),
  'POST form': form('post', String),
  'redirected POST': form('post', (url) => via(307, url)),
  download: (url) => pageOf(`<a href="${url.replace('/page', '/file')}"></a>${later('document.links[0].click()')}`),
};

function loadsFor(seed) {
  const random = seeded(seed);
  const pick = (items) => items[Math.floor(random() * items.length)];
  return Object.keys(KINDS).flatMap((kind, i) =>
    [COVERED, OTHERS, PUBLIC, HTTP_ONLY].map((hosts, j) => ({ kind, url: `http://${pick(hosts)}/page${i}-${j}` })),
  );
}

async function answerQuestion(browser) {
  if (!browser.console || (await browser.warnings()).length === 0) return false;
  browser.questions.push(await browser.warning());
  await browser.click(browser.page, '#continue');
  return true;
}

async function contentAfter(browser, reports, { kind, url }) {
  const report = async (start) => {
    const before = reports.length;
    await start();
    await until('a page or a question', async () => reports.length > before || (await answerQuestion(browser)));
    await until(`${kind} of ${url}`, () => reports.length > before);
    return reports.at(-1);
  };
  const first = await report(() => browser.begin(KINDS[kind](url)));
  await until('the load', () => browser.page.evaluate(() => document.readyState === 'complete'));
  if (!kind.endsWith('reload')) return first;
  const address = await addressOf(browser.page);
  const hard = async () =>
    browser.name === 'firefox'
      ? browser.leaveBy(() => void setTimeout(() => location.reload(true)))
      : (await browser.browser.context.newCDPSession(browser.page)).send('Page.reload', { ignoreCache: true });
  const second = await report(
    kind === 'reload' ? () => browser.leaveBy(() => void setTimeout(() => location.reload())) : hard,
  );
  await until(
    'the reload',
    async () =>
      (await addressOf(browser.page)) === address && browser.page.evaluate(() => document.readyState === 'complete'),
  );
  return second;
}

function sameContent(shared) {
  it('ends varied loads on the same content, with no covered plaintext and one question', async () => {
    const loads = loadsFor(2026);
    const [control, upshift] = await Promise.all(
      [await shared.control(), shared].map(async (browser) => {
        browser.network.seen.length = 0;
        const [reports, contents] = [[], []];
        serveSites(browser, reports);
        browser.questions = [];
        for (const host of HTTP_ONLY) browser.network.breakHttps(host, 'refused');
        await browser.page.bringToFront();
        for (const load of loads) contents.push(`${load.kind}: ${await contentAfter(browser, reports, load)}`);
        const urls = browser.network.seen.map(({ url }) => url).filter((url) => !isBrowsersOwn(url));
        return {
          contents,
          plaintext: new Set(urls.filter((url) => url.startsWith('http:') && COVERED.includes(new URL(url).host))),
        };
      }),
    );
    expect(upshift.contents).toEqual(control.contents);
    expect(shared.questions).toEqual([expect.stringContaining('small.org does not seem to offer')]);
    expect([control.plaintext.size, upshift.plaintext.size]).toEqual([Object.keys(KINDS).length, 0]);
  });
}

for (const name of BROWSERS) shareBrowser(name, { 'beside a browser without Upshift': sameContent });
