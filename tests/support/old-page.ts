import { beforeEach } from 'vitest';

export const STYLE = '<link rel="stylesheet" href="http://styles.org/a.css">';
export const script = (src, more = '') => `<script src="${src}" ${more}></script>`;
export const mark = (name) => `<script>ran.push('${name}')</script>`;

const TYPES = { js: 'text/javascript', css: 'text/css', svg: 'image/svg+xml', vtt: 'text/vtt' };
const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>';

/** Every host has every script, style and picture. A script adds its name to the page's list `ran`. */
export function serveFiles(network, contents = {}) {
  network.responders.add(({ url }, response) => {
    const [, name, ending] = /\/([\w-]+)\.(js|css|svg|vtt)(?:\?|$)/.exec(url) ?? [];
    if (!name || name.startsWith('own-answer')) return false;
    const usual = { js: `self.ran?.push('${name}')`, css: 'p { color: rgb(0, 128, 0) }', svg: SVG, vtt: 'WEBVTT' };
    const headers = { 'content-type': TYPES[ending], 'access-control-allow-origin': '*' };
    return response.writeHead(200, headers).end(contents[`${name}.${ending}`] ?? usual[ending]);
  });
}

export const pageWith = (html) =>
  `<!doctype html><link rel="icon" href="data:,"><script>var ran = []</script>\n${html}\n<p>Old</p>`;

let pages = 0;

/** The ways in which a suite opens an old page, and sees how it has fared. */
export function oldPagesIn(browser) {
  const contents = {};
  beforeEach(() => serveFiles(browser.network, contents));
  return {
    contents,
    /** By a secure link. Gives its address and its tab. */
    async open(html, url = `https://aged.org/${++pages}`, headers = {}) {
      browser.serve(url, (response) => response.writeHead(200, headers).end(pageWith(html)));
      await browser.visit('https://links.test/');
      const tabId = await browser.tabId();
      await browser.begin(url);
      return { url, tabId };
    },
    ran: () => browser.page.evaluate(() => globalThis.ran),
    isStyled: () =>
      browser.page.evaluate(() => getComputedStyle(document.querySelector('p')).color === 'rgb(0, 128, 0)'),
  };
}
