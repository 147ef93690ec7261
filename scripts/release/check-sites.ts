import type { SiteListStats } from '../../src/core/sites/site-list.js';

/** A month's report appears in the middle of the next, and a mirror may lag by one more. */
const OLDEST_MONTHS = 3;

/** Says so if the mirror has stopped getting new months. */
export function stallIn({ month }: SiteListStats, now: Date): string | undefined {
  const start = new Date(month!);
  const age = 12 * (now.getUTCFullYear() - start.getUTCFullYear()) + now.getUTCMonth() - start.getUTCMonth();
  return age > OLDEST_MONTHS
    ? `the mirror's newest month is ${month}, ${age} months ago, so it seems to have stalled; set UPSHIFT_SITES_URL to another`
    : undefined;
}
