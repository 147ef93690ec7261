/** What a channel can publish. One address may serve both. */
export const RELEASE_KINDS = ['rulesets', 'bloom'] as const;
export type ReleaseKind = (typeof RELEASE_KINDS)[number];

/** The file names of HTTPS Everywhere's update protocol. */
export const FILES = {
  latest: (kind: ReleaseKind): string => `latest-${kind}-timestamp`,
  signature: (kind: ReleaseKind, timestamp: number): string => `${kind}-signature.${timestamp}.sha256`,
  /** The file that the signature covers. */
  signed: (kind: ReleaseKind, timestamp: number): string =>
    kind === 'rulesets' ? `default.rulesets.${timestamp}.gz` : `bloom-metadata.${timestamp}.json`,
  bitmap: (timestamp: number): string => `bloom.${timestamp}.bin`,
};

export function isReleaseFile(name: string): boolean {
  const timestamp = Number(/\.(\d+)\./.exec(name)?.[1]);
  const namesOf = (kind: ReleaseKind): string[] => [
    FILES.latest(kind),
    FILES.signature(kind, timestamp),
    FILES.signed(kind, timestamp),
  ];
  return [...RELEASE_KINDS.flatMap(namesOf), FILES.bitmap(timestamp)].includes(name);
}

/** A release is numbered by the second in which it was made, which tells a person nothing. */
export function releaseName(timestamp: number): string {
  const time = new Date(1000 * timestamp).toJSON();
  return time ? `${time.slice(0, 10)} ${time.slice(11, 19)} UTC` : String(timestamp);
}
