/** Rule ids, in one range for each owner, so that each replaces only its own. */
export interface IdRange {
  first: number;
  count: number;
}

export const DYNAMIC_IDS = {
  /** Rules that follow from the settings. */
  control: { first: 1, count: 1000 },
  /** Compiled from users' rules, channels and switches. */
  overrides: { first: 10_000, count: 30_000 },
} satisfies Record<string, IdRange>;

/** The normal and the private worker share one set of session rules. */
export function sessionIds(isPrivate: boolean): Record<'exclusions' | 'passing', IdRange> {
  const base = isPrivate ? 1000 : 0;
  return { exclusions: { first: base + 1, count: 99 }, passing: { first: base + 100, count: 40 } };
}

export function idsIn({ first, count }: IdRange): number[] {
  return Array.from({ length: count }, (_, i) => first + i);
}
