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
export function sessionIds(isPrivate: boolean): Record<'settings' | 'temporary', IdRange> {
  const base = isPrivate ? 2500 : 0;
  return { settings: { first: base + 1, count: 2299 }, temporary: { first: base + 2300, count: 200 } };
}

export function idsIn({ first, count }: IdRange): number[] {
  return Array.from({ length: count }, (_, i) => first + i);
}
