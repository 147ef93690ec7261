/** What a page says of its own repair. It can forge all of it. */

export const OUTCOMES = [
  /** It has loaded over HTTPS. */
  'repaired',
  /** It has failed over HTTPS too, or its host stays silent. `missing` is for one that the page cannot do without. */
  'failed',
  'missing',
  /** A script has run, but after the code that needed it. */
  'late',
  /** A request was blocked before the repair began, and cannot be repeated. */
  'missed',
] as const;
export type Outcome = (typeof OUTCOMES)[number];

/** For each outcome, the host of each subresource that had it. */
export type RepairReport = Record<Outcome, string[]>;

/** Far more than an old page has. */
export const MAX_SUBRESOURCES = 200;

export function isHostName(text: unknown): text is string {
  return typeof text === 'string' && text.length <= 253 && /^[\w-]+(?:\.[\w-]+)+$/.test(text);
}

/** Keeps only what a report may hold. */
export function readRepairReport(value: unknown): RepairReport {
  const hostsOf = (outcome: Outcome): string[] => {
    const hosts = (value as Partial<Record<Outcome, unknown>> | null)?.[outcome];
    return Array.isArray(hosts) ? hosts.slice(0, MAX_SUBRESOURCES).filter(isHostName) : [];
  };
  return Object.fromEntries(OUTCOMES.map((outcome) => [outcome, hostsOf(outcome)])) as RepairReport;
}
