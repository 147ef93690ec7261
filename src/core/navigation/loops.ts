import { addressKey, hostIn, originIn } from './addresses.js';

/*
 * A page that sends its visitors from HTTPS back to HTTP makes Upshift upgrade them again. Each upgrade is a round.
 * Between two rounds the page may show for a while, which is a rest:
 *
 *   http://a.org/x  http://a.org/x  http://a.org/x …   the same address, after rests of under two seconds: a loop
 *   http://a.org/?1 http://a.org/?2 http://a.org/?3 …  the same host, with hardly a rest: a loop
 *   http://a.org/x  http://a.org/x  http://a.org/x …   the same address, after longer rests: it bounces, and is left alone
 *   http://a.org/1  http://a.org/2  http://a.org/3 …   other addresses, after longer rests: a slide show
 */
export interface Rounds {
  /** The latest, oldest first, each with the rest before it. */
  list: { address: string; rest: number }[];
  restingSince: number;
}

export const NO_ROUNDS: Rounds = { list: [], restingSince: 0 };

/** In milliseconds. Nobody can read a page that shows for less than `readable`, and one that rests for `longest` is at home. */
const REST = { quick: 800, readable: 2000, longest: 10_000 };
const BOUNCING_ROUNDS = 3;
const SAME_ADDRESS_ROUNDS = 5;
const QUICK_ROUNDS = 8;

export function addRound({ list, restingSince }: Rounds, address: string, time: number): Rounds {
  const rest = time - restingSince;
  const earlier = rest > REST.longest ? [] : list.slice(-3 * QUICK_ROUNDS);
  return { list: [...earlier, { address: addressKey(address), rest }], restingSince: time };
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

/** The latest rounds whose rests are all shorter than this. */
function runUnder(limit: number, list: Rounds['list']): Rounds['list'] {
  const lastRest = list.findLastIndex(({ rest }) => rest >= limit);
  return list.slice(Math.max(0, lastRest));
}

function endsInRepeats(list: Rounds['list'], count: number): boolean {
  return list.length >= count && list.slice(-count).every(({ address }) => address === list.at(-1)!.address);
}

/** Whether either kind of loop has had its second round. */
export function mayBecomeLoop({ list }: Rounds): boolean {
  return endsInRepeats(list, 2) || onLastHost(runUnder(REST.quick, list)).length >= 2;
}

export function isQuickLoop({ list }: Rounds): boolean {
  const run = runUnder(REST.quick, list);
  return endsInRepeats(run, SAME_ADDRESS_ROUNDS) || onLastHost(run).length >= QUICK_ROUNDS;
}

export function isLoop(rounds: Rounds): boolean {
  return isQuickLoop(rounds) || endsInRepeats(runUnder(REST.readable, rounds.list), SAME_ADDRESS_ROUNDS);
}

export function isBouncing({ list }: Rounds): boolean {
  return endsInRepeats(list, BOUNCING_ROUNDS);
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
