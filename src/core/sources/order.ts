/**
 * Which source decides an `http:` address: the first of these that has an answer. The extension's policy, Chrome's
 * rules, the library and the command all take their order from here.
 */
const SOURCE_ORDER = [
  'ownRules',
  'channelRules',
  // A host that a channel has withdrawn stops here.
  'withdrawals',
  // It is newer than EFF's rulesets, so it wins where they disagree.
  'siteList',
  'packagedRules',
  'bloomLists',
  // The user's rules and channels, where an administrator lets them spare nothing.
  'addedRules',
] as const;

export type SourceKind = (typeof SOURCE_ORDER)[number];

/** Lines up whatever stands for the sources. Those of one kind keep their own order. */
export function inSourceOrder<T>(byKind: { [Kind in SourceKind]?: readonly T[] }): T[] {
  return SOURCE_ORDER.flatMap((kind) => byKind[kind] ?? []);
}
