import { setTimeout as pause } from 'node:timers/promises';
import type { Network } from '../scripts/browser/network.js';
import { median } from './measure.js';
import type { QuietBrowser } from './quiet-browser.js';

const WARM_UP = 3;

/** The browser's own clock, from the start of the navigation to the load event. The server must see `wanted`. */
export async function loadMs(
  { page }: QuietBrowser,
  network: Network,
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

/** The measurements take turns, and take turns to go first. Gives each one's values, round by round. */
export async function inTurns(
  measurements: (() => Promise<number>)[],
  rounds: number,
  warmUp = WARM_UP,
): Promise<number[][]> {
  const values = measurements.map((): number[] => []);
  for (let round = 0; round < warmUp + rounds; round++) {
    for (let turn = 0; turn < measurements.length; turn++) {
      const side = (round + turn) % measurements.length;
      values[side]!.push(await measurements[side]!());
    }
  }
  return values.map((all) => all.slice(warmUp));
}

export const ratio = (values: number[], control: number[]): number =>
  median(values.map((value, round) => value / control[round]!));
