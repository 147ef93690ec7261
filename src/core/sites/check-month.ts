import { UpshiftError } from '../errors.js';
import type { Origins } from './crux.js';
import type { SiteList } from './site-list.js';

/** A whole month has a million origins, of which a few thousand have a port and do not count here. */
export const FEWEST_ORIGINS = 950_000;
const TOP_RANK = 10_000;
/** In July 2026, 33 of the top origins were on HTTP. */
const MOST_ON_HTTP = 100;
const MOST_TURNED = 20;

const shown = (count: number): string => count.toLocaleString('en');

/** A known HTTP host loads with no question, so a wrong month would take protection away. `before` is the list in use. */
export function refuseSuspectMonth(origins: Origins, month: string, before: SiteList | undefined): void {
  const count = origins.secure.size + origins.plain.size;
  if (count < FEWEST_ORIGINS)
    throw new UpshiftError(
      `the month ${month} has only ${shown(count)} origins, and a whole one has at least ${shown(FEWEST_ORIGINS)}; the mirror may not have all of it yet`,
    );
  const onHttp = origins.knownHttp().filter((host) => origins.plain.get(host)! <= TOP_RANK);
  const refuse = (found: number, how: string, most: number): never => {
    throw new UpshiftError(
      `in the month ${month}, ${shown(found)} of the top ${shown(TOP_RANK)} sites ${how}, and more than ${most} is not believable`,
    );
  };
  if (onHttp.length > MOST_ON_HTTP) refuse(onHttp.length, 'have no HTTPS', MOST_ON_HTTP);
  const turned = before?.month && before.month <= month ? onHttp.filter((host) => before.has(host)) : [];
  if (turned.length > MOST_TURNED) refuse(turned.length, `have lost their HTTPS since ${before!.month}`, MOST_TURNED);
}
