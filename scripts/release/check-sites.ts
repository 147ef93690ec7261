import { UpshiftError } from '../../src/core/errors.js';
import type { SiteListStats } from '../../src/core/sites/site-list.js';

/** A whole month gives nearly a million. The report's last file holds half of them, so any that is missing shows. */
export const FEWEST_HOSTS = 600_000;
/** A month's report appears in the middle of the next, and a mirror may lag by one more. */
const OLDEST_MONTHS = 3;

export function refuseThinList({ hosts, month }: SiteListStats): void {
  if (hosts >= FEWEST_HOSTS) return;
  const [found, least] = [hosts, FEWEST_HOSTS].map((count) => count.toLocaleString('en'));
  throw new UpshiftError(
    `the site list of ${month} has only ${found} sites, and a release needs ${least}; the mirror may not have all of that month yet`,
  );
}

/** Says so if the mirror has stopped getting new months. */
export function stallIn({ month }: SiteListStats, now: Date): string | undefined {
  const start = new Date(month!);
  const age = 12 * (now.getUTCFullYear() - start.getUTCFullYear()) + now.getUTCMonth() - start.getUTCMonth();
  return age > OLDEST_MONTHS
    ? `the mirror's newest month is ${month}, ${age} months ago, so it seems to have stalled; set UPSHIFT_SITES_URL to another`
    : undefined;
}
