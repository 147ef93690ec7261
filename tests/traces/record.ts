// Records what both browsers tell an extension of some page loads: `npx tsx tests/traces/record.ts BUILD`.
// BUILD is a folder that was built with tests/support/rules.xml and tests/support/sites. It needs Xvfb and xdotool.
import { writeFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { BROWSERS, Driver, until } from '../support/driver.js';
import { record } from '../support/recorder.js';

const URL = 'http://listed.org/page';
const SECURE = 'https://listed.org/page';
const START = 'http://start.test/';
const FORM = `<form method="post" action="${URL}"><input name="password" value="hunter2"><button>On</button></form>`;

const failing = (fault) => (browser) => browser.network.breakHttps('listed.org', fault);
const serving = (answer) => (browser) => browser.serve(SECURE, answer);

/** Those that end on a warning are recorded until Upshift opens it. */
const SCENES = {
  works: { setUp: () => undefined, warns: false },
  download: {
    setUp: serving((response) => response.setHeader('content-disposition', 'attachment').end('a')),
    warns: false,
  },
  'not found': { setUp: serving((response) => response.writeHead(404).end()), warns: false },
  refused: { setUp: failing('refused') },
  'not TLS': { setUp: failing('not-tls') },
  'bad certificate': { setUp: failing('bad-certificate') },
  silent: { setUp: failing('hangs') },
  'typed and silent': { setUp: failing('hangs'), isTyped: true },
  "server's loop": { setUp: serving((response) => response.writeHead(302, { location: URL }).end()) },
  "script's loop": { setUp: serving(`<script>location.replace('${URL}')</script>`) },
  form: { setUp: failing('refused'), html: FORM },
};

/** Chromium's own question about a host that no rule knows, and what the user does next. */
const ASKED = 'http://new.org/page';
const asking = (then) => ({
  setUp: (browser) => browser.network.breakHttps('new.org', 'refused'),
  html: `<a href="${ASKED}">On</a>`,
  warns: false,
  then,
});
const ASKING_SCENES = {
  asked: asking(() => undefined),
  'asked, yes': asking((browser) => browser.sayYesToChromium()),
  'asked, elsewhere': asking((browser) => browser.typeAddress('https://elsewhere.test/')),
  'asked about a redirect to HTTP': {
    ...asking(() => undefined),
    setUp: (browser) =>
      browser.serve('https://new.org/page', (response) => response.writeHead(302, { location: ASKED }).end()),
  },
};

async function recordAll(name, file = name, scenes = SCENES) {
  const [lines, asksBeforeHttp] = [[], scenes === ASKING_SCENES];
  for (const [scene, { setUp, then, warns = true, isTyped, html = `<a href="${URL}">On</a>` }] of Object.entries(
    scenes,
  )) {
    // A browser remembers a host that it has fallen back on, so each scene has a new one.
    const browser = await new Driver(name).start({
      build: process.argv[2],
      hasScreen: isTyped || asksBeforeHttp,
      asksBeforeHttp,
    });
    browser.serve(START, html);
    await browser.goto(START);
    await browser.page.bringToFront();
    setUp(browser);
    // tsx wraps each named function in this helper.
    await browser.console.evaluate('globalThis.__name = (work) => work');
    await browser.api(record, await browser.tabId());
    await (isTyped
      ? browser.typeAddress(URL.slice('http://'.length))
      : browser.page.click('a, button', { noWaitAfter: true }));
    await (warns ? until(`the warning for ${scene}`, async () => (await browser.warnings()).length) : pause(2000));
    if (then) await Promise.resolve(then(browser)).then(() => pause(1500));

    const all = JSON.parse(await browser.console.evaluate('JSON.stringify(trace)'));
    await browser.close();
    console.log(`${name}: ${scene}`);
    const isReaction = ({ event, details, top }, i) =>
      /-extension:/.test(details?.url) ||
      (i > 0 && details?.url === START) ||
      (!event && !top) ||
      (scene.includes('silent') && all[i].at - all[0].at > 12_000);
    const end = all.findIndex(isReaction);
    // An event can arrive after a later one.
    const isBefore = (entry, i) =>
      end < 0 || i < end || (entry.details?.timeStamp < all[end].details?.timeStamp && !isReaction(entry, i));
    const entries = all.filter(isBefore).map(({ at, details, ...rest }) => ({
      at: at - all[0].at,
      ...rest,
      ...(details && { details: { ...details, timeStamp: Math.round(100 * (details.timeStamp - all[0].at)) / 100 } }),
    }));
    lines.push(...entries.map((entry) => JSON.stringify({ scene, ...entry })));
  }
  writeFileSync(`tests/traces/${file}.jsonl`, `${lines.join('\n')}\n`);
}

await Promise.all(BROWSERS.map((name) => recordAll(name)));
await recordAll('chromium', 'chromium-asking', ASKING_SCENES);
