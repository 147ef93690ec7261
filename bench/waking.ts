import { setTimeout as pause } from 'node:timers/promises';
import type { BrowserName } from '../scripts/browser/machine.js';
import { onStage, type Stage } from './contestants.js';
import { median, show } from './measure.js';
import { cpuMs, memoryBytes } from './process-tree.js';
import { type QuietBrowser, quietBrowser } from './quiet-browser.js';
import { inTurns, loadMs, ratio } from './turns.js';

const ROUNDS = 20;
const total = (values: number[]): number => values.reduce((sum, value) => sum + value);

async function secureBrowsing(control: QuietBrowser, upshift: QuietBrowser): Promise<void> {
  const starts = await upshift.countStarts();
  await upshift.stopBackground();
  await pause(3000);
  let turn = 0;
  const load =
    ({ page, pid }: QuietBrowser) =>
    async (): Promise<number> => {
      const before = cpuMs(pid);
      await page.goto(`https://site${++turn}.test/`);
      await pause(1000);
      return cpuMs(pid) - before;
    };
  const [without, asleep] = (await inTurns([load(control), load(upshift)], ROUNDS)) as [number[], number[]];
  show({ name: `starts of the background in ${ROUNDS} HTTPS loads`, value: await starts(), unit: '', goal: 0 });
  show({
    name: 'their CPU, against no extension',
    value: total(asleep) / total(without),
    unit: '×',
    goal: 1.1,
    note: `1× is ${Math.round(total(without) / ROUNDS)} ms`,
  });
}

async function firstPlainLoad({ network, listed }: Stage, name: BrowserName, browsers: QuietBrowser[]): Promise<void> {
  const loads = browsers.map((browser, i) => (): Promise<number> => {
    // Chromium's least extension has no background.
    const sleeps = i === 2 || (i === 1 && name === 'firefox');
    const idle = async (): Promise<void> =>
      (sleeps ? browser.stopBackground() : Promise.resolve()).then(() => pause(1000));
    return loadMs(browser, network, `http${i ? '' : 's'}://${listed[0]}/`, [`https://${listed[0]}/`], idle).finally(
      () => pause(1000),
    );
  });
  const [control, least, upshift] = (await inTurns(loads, 15)) as [number[], number[], number[]];
  const note = `${ratio(upshift, control).toFixed(2)}× no extension; ${[upshift, least, control].map((times) => Math.round(median(times))).join(', ')} ms`;
  show({
    name: 'first http: load, against the least',
    value: ratio(upshift, least),
    unit: '×',
    goal: name === 'firefox' ? 1.7 : undefined,
    note,
  });
}

/** It asks for an image, since the browser may upgrade a page load by itself. */
async function firstUpgrade({ page }: QuietBrowser, network: Stage['network'], host: string): Promise<void> {
  await page.goto('http://none.test/');
  network.seen.length = 0;
  for (let tries = 0; tries < 1000; tries++) {
    await page.evaluate(`Object.assign(new Image(), { src: 'http://${host}/${tries}.svg' }).decode().catch(() => {})`);
    if (network.seen.some(({ url }) => url === `https://${host}/${tries}.svg`)) return;
    await pause(20);
  }
  throw new Error(`no request to ${host} was upgraded`);
}

/** An unpacked extension's rules are indexed anew at each start, so this is the worst case. */
async function chromiumStart({ network, listed, extension }: Stage): Promise<void> {
  const memory = { rules: [] as number[], whole: [] as number[] };
  const start = (kind: keyof typeof memory) => async (): Promise<number> => {
    const begin = performance.now();
    const browser = await quietBrowser('chromium', network.port, extension('chromium', kind));
    await firstUpgrade(browser, network, listed[0]!);
    const ms = performance.now() - begin;
    await pause(6000);
    await browser.closeOtherTabs();
    await browser.stopBackground();
    await pause(2000);
    memory[kind].push(memoryBytes(browser.pid) / 1e6);
    await browser.close();
    return ms;
  };
  const [rules, whole] = (await inTurns([start('rules'), start('whole')], 5, 0)) as [number[], number[]];
  show({
    name: 'start to first upgrade, list against none',
    value: ratio(whole, rules),
    unit: '×',
    note: `${Math.round(median(whole))} ms against ${Math.round(median(rules))}`,
  });
  show({
    name: 'memory, the same',
    value: ratio(memory.whole, memory.rules),
    unit: '×',
    note: `${Math.round(median(memory.whole))} MB against ${Math.round(median(memory.rules))}`,
  });
}

if (process.platform !== 'linux') console.log('Skipped: it reads /proc.');
else {
  await onStage(async (stage) => {
    for (const name of ['firefox', 'chromium'] as const) {
      console.log(`\n${name}, with the background asleep`);
      await stage.withBrowsers(name, ['none', 'least', 'whole'], async (browsers) => {
        // Until then, a new browser is busy with itself, and Upshift watches the end of its first page.
        await pause(25_000);
        await secureBrowsing(browsers[0]!, browsers[2]!);
        await browsers[2]!.page.goto(`http://${stage.listed[0]}/`);
        await pause(1000);
        await firstPlainLoad(stage, name, browsers);
      });
    }
    await chromiumStart(stage);
  });
}
