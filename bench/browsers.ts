import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import type { BrowserName } from '../scripts/browser/machine.js';
import { Network } from '../scripts/browser/network.js';
import { bundleRules } from '../scripts/build/rule-bundle.js';
import { buildExtensions } from '../scripts/build/extension.js';
import { EncodedEngine } from '../src/core/engine/engine.js';
import { STARTER_RULES } from '../src/node/eff.js';
import { DATA, EFF_RULES } from '../scripts/samples/real-data.js';
import { shuffled } from '../scripts/samples/random.js';
import { writeLeastExtension } from './least-extension.js';
import { median, show } from './measure.js';
import { type QuietBrowser, quietBrowser } from './quiet-browser.js';

const ROUNDS = 30;
const WARM_UP = 3;
const GOALS = { chromium: 1.05, firefox: 1.15 };
/** How long the server takes to answer, in milliseconds: at once, and as one that is near would. */
const DELAYS = [0, 20];

const build = mkdtempSync(join(tmpdir(), 'upshift-bench-'));
const network = await Network.start();
const bundle = await bundleRules(DATA ? EFF_RULES : STARTER_RULES);
const engine = new EncodedEngine(bundle.engine);
const listed = shuffled(engine.targets(), 1)
  .filter((host) => !host.includes('*') && !/google|gstatic|mozilla/.test(host))
  .filter((host) => engine.tryRewrite(`http://${host}/1.svg`) === `https://${host}/1.svg`)
  .slice(0, 4);

/** The browser's own clock, from the start of the navigation to the load event. The server must see `wanted`. */
async function loadMs(
  { page }: QuietBrowser,
  url: string,
  wanted: string[],
  before?: () => Promise<void>,
): Promise<number> {
  await page.goto('about:blank');
  // What the last load left to do must not count towards this one.
  await pause(200);
  await before?.();
  network.seen.length = 0;
  await page.goto(url);
  const missing = wanted.find((one) => !network.seen.some((seen) => seen.url === one));
  if (missing) throw new Error(`the server did not see ${missing}`);
  return (await page.evaluate(`performance.getEntriesByType('navigation')[0].loadEventStart`)) as number;
}

/** The loads take turns, and take turns to go first. Gives each one's times, round by round. */
async function inTurns(loads: (() => Promise<number>)[], rounds: number): Promise<number[][]> {
  const times = loads.map((): number[] => []);
  for (let round = 0; round < WARM_UP + rounds; round++) {
    for (let turn = 0; turn < loads.length; turn++) {
      const side = (round + turn) % loads.length;
      times[side]!.push(await loads[side]!());
    }
  }
  return times.map((all) => all.slice(WARM_UP));
}

const ratio = (times: number[], control: number[]): number => median(times.map((ms, round) => ms / control[round]!));

/** `browsers` are the control, the one with the least extension, and Upshift's. */
async function subresources(browsers: QuietBrowser[], upgraded: number, delay: number, goal: number): Promise<void> {
  const images = (scheme: string): string[] =>
    Array.from({ length: 200 }, (_, i) =>
      i % 10 === 0 && i < 10 * upgraded
        ? `${scheme}://${listed[(i / 10) % 4]}/${i}.svg`
        : `http://${'abcd'[i % 4]}.test/${i}.svg`,
    );
  network.responders.clear();
  network.responders.add(({ url }, response) => {
    const scheme = /^http:\/\/page\.test\/(https?)$/.exec(url)?.[1];
    const body = scheme
      ? `<link rel="icon" href="data:,">${images(scheme)
          .map((src) => `<img src="${src}">`)
          .join('')}`
      : '';
    return delay ? setTimeout(() => response.end(body), delay) : response.end(body);
  });
  // The control asks for HTTPS itself, so that all pay for TLS.
  const loads = browsers.map(
    (browser, i) => () => loadMs(browser, `http://page.test/${i ? 'http' : 'https'}`, images('https')),
  );
  const [control, least, upshift] = (await inTurns(loads, ROUNDS)) as [number[], number[], number[]];
  show({
    name: `200 images, ${upgraded} upgraded, ${delay} ms delay`,
    value: ratio(upshift, control),
    unit: '×',
    goal,
    note: `a one-rule extension ${ratio(least, control).toFixed(2)}×; 1× is ${median(control).toFixed(0)} ms`,
  });
}

async function navigation(control: QuietBrowser, upshift: QuietBrowser): Promise<void> {
  network.responders.clear();
  const [plain, secure] = [`http://${listed[0]}/`, `https://${listed[0]}/`];
  const sleep = (): Promise<void> => upshift.stopBackground().then(() => pause(500));
  // Each load has a path of its own, or the repeats would look like a loop.
  let turn = 0;
  const load = (browser: QuietBrowser, start: string, before?: () => Promise<void>) => (): Promise<number> =>
    loadMs(browser, start + ++turn, [secure + turn], before);
  const [without, asleep] = (await inTurns([load(control, secure), load(upshift, plain, sleep)], 15)) as [
    number[],
    number[],
  ];
  show({
    name: 'an upgraded navigation, background asleep',
    value: ratio(asleep, without),
    unit: '×',
    note: `1× is ${median(without).toFixed(0)} ms`,
  });
}

async function measure(name: BrowserName): Promise<void> {
  console.log(`\n${name}, against the same browser without an extension`);
  const extensions = [
    undefined,
    writeLeastExtension(name, listed, join(build, `least-${name}`)),
    join(build, name === 'chromium' ? 'chrome' : name),
  ];
  const browsers: QuietBrowser[] = [];
  try {
    for (const extension of extensions) browsers.push(await quietBrowser(name, network.port, extension));
    // Lets the extensions finish their first start.
    await pause(10_000);
    await subresources(browsers, 0, 0, GOALS[name]);
    for (const delay of DELAYS) await subresources(browsers, 20, delay, GOALS[name]);
    await navigation(browsers[0]!, browsers[2]!);
  } finally {
    await Promise.all(browsers.map((browser) => browser.close()));
  }
}

try {
  await buildExtensions(bundle, build);
  console.log(`Rules: ${bundle.info.origin}. Times are medians of ratios within a round.`);
  for (const name of ['chromium', 'firefox'] as const) await measure(name);
} finally {
  network.close();
  rmSync(build, { recursive: true });
}
