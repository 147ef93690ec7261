import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { bundleRules } from '../scripts/bundle.js';
import { buildExtensions } from '../scripts/extension.js';
import { EncodedEngine } from '../src/core/engine/engine.js';
import { STARTER_RULES } from '../src/node/eff.js';
import { DATA, EFF_RULES } from '../tests/support/data.js';
import { shuffled } from '../tests/support/random.js';
import { median, show } from './measure.js';

/** What this needs of the tests' driver. */
interface Browser {
  page: { goto(url: string): Promise<unknown>; evaluate(code: string): Promise<number> };
  console: { close(): Promise<void> };
  browser: { stopBackground(): Promise<void> };
  serve(url: string, html: string): void;
  watch(action: () => Promise<unknown>): Promise<{ url: string }[]>;
  close(): Promise<void>;
}

const { Driver } = await import(String('../tests/support/driver.js'));
const ROUNDS = 25;
const WARM_UP = 3;
const GOALS = { chromium: 1.05, firefox: 1.15 };

const build = mkdtempSync(join(tmpdir(), 'upshift-bench-'));
const bundle = await bundleRules(DATA ? EFF_RULES : STARTER_RULES);
const engine = new EncodedEngine(bundle.engine);
const listed = shuffled(engine.targets(), 1)
  .filter((host) => !host.includes('*') && !/google|gstatic|mozilla/.test(host))
  .filter((host) => engine.tryRewrite(`http://${host}/1.svg`) === `https://${host}/1.svg`)
  .slice(0, 4);
const unlisted = ['a.test', 'b.test', 'c.test', 'd.test'];

const pageOf = (urls: (i: number) => string): string =>
  `<link rel="icon" href="data:,">${Array.from({ length: 200 }, (_, i) => `<img src="${urls(i)}/${i}.svg">`).join('')}`;

/** The browser's own clock, from the start of the navigation to the load event. */
async function loadMs(browser: Browser, url: string, requests: number): Promise<number> {
  await browser.page.goto('about:blank');
  // What the last load left to do must not count towards this one.
  await pause(250);
  const seen = await browser.watch(() => browser.page.goto(url));
  if (seen.length < requests) throw new Error(`the server saw ${seen.length} requests for ${url}`);
  return browser.page.evaluate(`performance.getEntriesByType('navigation')[0].loadEventStart`);
}

/** The two take turns, and take turns to go first. */
async function compare(
  name: string,
  goal: number | undefined,
  loads: (() => Promise<number>)[],
  rounds = ROUNDS,
): Promise<void> {
  const times: number[][] = [[], []];
  for (let round = 0; round < WARM_UP + rounds; round++) {
    for (const side of round % 2 ? [0, 1] : [1, 0]) times[side]!.push(await loads[side]!());
  }
  const [without, withIt] = times.map((all) => median(all.slice(WARM_UP))) as [number, number];
  show({
    name,
    value: withIt / without,
    unit: '×',
    goal,
    note: `${withIt.toFixed(0)} ms against ${without.toFixed(0)} ms`,
  });
}

async function measure(name: keyof typeof GOALS): Promise<void> {
  console.log(`\n${name}, against the same browser without the extension`);
  const control: Browser = await new Driver(name).start();
  const upshift: Browser = await new Driver(name).start({ build });
  await upshift.console.close();
  const both = async (title: string, goal: number | undefined, [plain, ours]: string[]): Promise<void> => {
    const url = `http://page.test/${Math.random()}`;
    control.serve(url, plain!);
    upshift.serve(url, ours!);
    await compare(title, goal, [() => loadMs(control, url, 201), () => loadMs(upshift, url, 201)]);
  };
  try {
    const untouched = pageOf((i) => `http://${unlisted[i % 4]}`);
    await both('200 subresources, none listed', GOALS[name], [untouched, untouched]);
    // The control asks for HTTPS itself, so that both pay for TLS.
    const withListed = (every: number): string[] =>
      ['https', 'http'].map((scheme) =>
        pageOf((i) => (i % every ? `http://${unlisted[i % 4]}` : `${scheme}://${listed[(i / every) % 4]}`)),
      );
    await both('200 subresources, 20 upgraded', GOALS[name], withListed(10));
    await both('200 subresources, all upgraded', undefined, withListed(1));
    const asleep = async (): Promise<number> => {
      await upshift.page.goto('about:blank');
      await pause(500);
      await upshift.browser.stopBackground();
      await upshift.page.goto(`http://${listed[0]}/`);
      return upshift.page.evaluate(`performance.getEntriesByType('navigation')[0].loadEventStart`);
    };
    await compare(
      'an upgraded navigation, background asleep',
      undefined,
      [() => loadMs(control, `https://${listed[0]}/`, 1), asleep],
      9,
    );
  } finally {
    await Promise.all([control.close(), upshift.close()]);
  }
}

try {
  await buildExtensions(bundle, build);
  console.log(`Rules: ${bundle.info.origin}. The server is on loopback, so no network delay hides the cost.`);
  for (const name of ['chromium', 'firefox'] as const) await measure(name);
} finally {
  rmSync(build, { recursive: true });
}
