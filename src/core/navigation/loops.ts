import { addressKey, hostIn, originIn } from './addresses.js';

/*
 * A site that sends its visitors from HTTPS back to HTTP, by a redirect or a script, makes Upshift upgrade them again.
 * Each upgrade is a round. Between two rounds a page may rest:
 *
 *   http://a.org/x  http://a.org/x  http://a.org/x …   the same address, after rests of up to ten seconds: a loop
 *   http://a.org/?1 http://a.org/?2 http://a.org/?3 …  the same host, with hardly a rest: a loop
 *   http://a.org/1  http://a.org/2  http://a.org/3 …   other addresses, after longer rests: a slide show
 */
export interface Rounds {
  /** The latest, oldest first. */
  list: { address: string; isQuick: boolean }[];
  restingSince: number;
}

export const NO_ROUNDS: Rounds = { list: [], restingSince: 0 };

const QUICK_REST_MS = 800;
const LONGEST_REST_MS = 10_000;
const SAME_ADDRESS_ROUNDS = 5;
const QUICK_ROUNDS = 8;

export function addRound({ list, restingSince }: Rounds, address: string, time: number): Rounds {
  const rest = time - restingSince;
  const earlier = rest > LONGEST_REST_MS ? [] : list.slice(-3 * QUICK_ROUNDS);
  return { list: [...earlier, { address: addressKey(address), isQuick: rest < QUICK_REST_MS }], restingSince: time };
}

/** The wait for a slow server is no rest, so it begins with the answer. */
export function restFrom(rounds: Rounds, time: number): Rounds {
  return { ...rounds, restingSince: time };
}

/** What a person starts is no loop, whatever came before. */
export function keepLastRound(rounds: Rounds): Rounds {
  return { ...rounds, list: rounds.list.slice(-1) };
}

function onLastHost(list: Rounds['list']): Rounds['list'] {
  const host = list.length > 1 ? hostIn(list.at(-1)!.address) : undefined;
  return host === undefined ? list : list.filter(({ address }) => hostIn(address) === host);
}

/** The latest rounds with no long rest between them. */
function quickRunIn(list: Rounds['list']): Rounds['list'] {
  const lastRest = list.findLastIndex(({ isQuick }) => !isQuick);
  return list.slice(Math.max(0, lastRest));
}

function endsInRepeats(list: Rounds['list'], count: number): boolean {
  return list.length >= count && list.slice(-count).every(({ address }) => address === list.at(-1)!.address);
}

/** Whether either kind of loop has had its second round. */
export function mayBecomeLoop({ list }: Rounds): boolean {
  return endsInRepeats(list, 2) || onLastHost(quickRunIn(list)).length >= 2;
}

/** `onlyQuick` spares pages that refresh themselves. */
export function isLoop({ list }: Rounds, onlyQuick = false): boolean {
  const quickRun = quickRunIn(list);
  return endsInRepeats(onlyQuick ? quickRun : list, SAME_ADDRESS_ROUNDS) || onLastHost(quickRun).length >= QUICK_ROUNDS;
}

/** The start that the latest addresses of a loop share. Blocking it ends the loop, and spares the rest of the host. */
export function loopPrefix({ list }: Rounds): string {
  const addresses = onLastHost(list)
    .slice(-SAME_ADDRESS_ROUNDS)
    .map(({ address }) => address);
  const last = addresses.at(-1)!;
  let length = originIn(last).length + 1;
  while (length < last.length && addresses.every((address) => address[length] === last[length])) length++;
  return last.slice(0, length);
}
