/** Asks real Chromium whether a site is worse off with the upgrade. */
import { onTestFinished } from 'vitest';
import { writeLeastExtension } from '../../../bench/least-extension.js';
import { launchChromium } from '../../../scripts/browser/launch.js';
import { LESS_DRAWING } from '../chromium.js';
import { until } from '../driver.js';
import { folderWith } from '../files.js';
import { valid } from './prober.js';

const TABS = 3;
/** More pages than this in one load are a loop. */
const MAX_PAGES = 6;

/** What a person would notice of a document; undefined while it is loading or about to lead on. */
function noticeable() {
  const leadsOn = [...document.querySelectorAll('meta[http-equiv=refresh i]')].some(
    ({ content }) => parseInt(content) === 0,
  );
  const isEmpty = !document.body?.innerText.trim() && !document.title && document.scripts.length > 0;
  // A frame's refresh to HTTP is blocked, and the frame stays.
  if (document.readyState !== 'complete' || (leadsOn && window === top) || isEmpty) return undefined;
  const { color, margin } = getComputedStyle(document.body);
  const marks = Object.entries(document.documentElement.dataset).map(String);
  return [document.title, color, margin, ...marks, ...document.body.innerText.split('\n')];
}

/** Gives what the page shows in the end, line by line; undefined for an error or a loop. */
async function shownAt({ page, session }, url) {
  const answers = [];
  const isOwn = (request) =>
    request.isNavigationRequest() && request.frame() === page.mainFrame() && requests.has(request);
  const requests = new Set();
  const noteRequest = (request) => {
    if (request.url() === url || (requests.size > 0 && new URL(request.url()).host === new URL(url).host))
      requests.add(request);
  };
  const note = (response) => {
    if (isOwn(response.request()) && (response.status() < 300 || response.status() >= 400)) answers.push(response);
  };
  let hasFailed = false;
  const noteFailure = (request) => (hasFailed ||= isOwn(request) && request.failure().errorText !== 'net::ERR_ABORTED');
  page.on('request', noteRequest).on('response', note).on('requestfailed', noteFailure);
  await session.send('Page.navigate', { url });
  const { lines } = await until(
    url,
    async () => {
      const last = answers.at(-1);
      if (hasFailed || answers.length > MAX_PAGES || last?.status() >= 400) return {};
      if (!last || last.headers().refresh || page.url() !== last.url()) return undefined;
      // The page comes first: until it has loaded, some of its frames may not exist yet.
      const top = await page.evaluate(noticeable);
      if (!top) return undefined;
      const inner = page.frames().filter((frame) => frame !== page.mainFrame());
      const frames = [top, ...(await Promise.all(inner.map((frame) => frame.evaluate(noticeable))))];
      return (
        last === answers.at(-1) &&
        frames.every(Boolean) && { lines: frames.flat().map((line) => line.replaceAll('https', 'http')) }
      );
    },
    60,
  );
  // A loop that went on would cut the next load short.
  if (answers.length > MAX_PAGES) {
    await page.route('**', (route) => route.abort().catch(() => undefined));
    await until('the end of the loop', () => hasFailed);
    await page.unrouteAll();
  }
  page.off('request', noteRequest).off('response', note).off('requestfailed', noteFailure);
  return lines;
}

async function newTab(browser) {
  const page = await browser.newPage();
  return { page, session: await browser.newCDPSession(page) };
}

/** For each host: `worse`, `healthy`, or `down` if it shows nothing even as it is. */
export async function judgeInChromium(hosts, proxy, pathsOf = () => ['/', '/page/1']) {
  // The browser is told to accept this one certificate. It would refuse the others even if it knew their authority.
  const options = { proxy, authority: valid.cert, flags: [...LESS_DRAWING, '--disable-site-isolation-trials'] };
  const extension = writeLeastExtension('chromium', hosts, folderWith());
  const browsers = await Promise.all([launchChromium(options), launchChromium({ ...options, extension })]);
  onTestFinished(() => Promise.all(browsers.map((browser) => browser.close())));
  const first = await browsers[1].newPage();
  await until('the rule', () =>
    first.goto(`http://${hosts[0]}/robots.txt`).then(() => first.url().startsWith('https:')),
  );

  await first.close();

  const [queue, findings] = [hosts.values(), {}];
  async function work() {
    const [asItIs, upgraded] = await Promise.all(browsers.map(newTab));
    for (const host of queue) {
      findings[host] = 'down';
      for (const url of pathsOf(host).map((path) => `http://${host}${path}`)) {
        const [plain, secure = []] = await Promise.all([shownAt(asItIs, url), shownAt(upgraded, url)]);
        if (!plain) continue;
        const missing = plain.filter((line) => !secure.includes(line));
        // What changes from load to load is not missed.
        const again = missing.length > 0 && secure.length > 0 ? await shownAt(asItIs, url) : plain;
        findings[host] = missing.some((line) => again.includes(line)) ? 'worse' : 'healthy';
        if (findings[host] === 'worse') break;
      }
    }
  }
  await Promise.all(Array.from({ length: TABS }, work));
  return findings;
}
