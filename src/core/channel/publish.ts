import { sha256Hex } from '../bytes.js';
import { unique } from '../collections.js';
import { quote, UpshiftError } from '../errors.js';
import { BloomFilter } from '../filters/bloom.js';
import { LIMITS, tooLarge } from '../limits.js';
import { gzip } from '../readers/gzip.js';
import { toJson } from '../readers/json.js';
import { isSimple, offReason, type Ruleset } from '../rulesets/ruleset.js';
import { FILES, type ReleaseKind } from './files.js';
import { sign } from './keys.js';

/** In the order in which to write them: the announcement comes last. */
export type ReleaseFiles = [name: string, content: Uint8Array][];

export interface Signer {
  /** PKCS #8 in DER. */
  privateKey: Uint8Array;
  timestamp: number;
}

const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

async function signedFiles(
  kind: ReleaseKind,
  content: Uint8Array,
  { privateKey, timestamp }: Signer,
): Promise<ReleaseFiles> {
  return [
    [FILES.signed(kind, timestamp), content],
    [FILES.signature(kind, timestamp), await sign(content, privateKey)],
    [FILES.latest(kind), utf8(`${timestamp}\n`)],
  ];
}

function takenBySubscribers(bytes: Uint8Array, what: string, limit: number): Uint8Array {
  if (bytes.length <= limit) return bytes;
  const advice = 'so subscribers would refuse it; publish fewer hosts, or use --bloom';
  throw new UpshiftError(`${tooLarge(what, limit).reason}, ${advice}`);
}

/** Clients that know nothing of `withdrawn` pass over it. */
export function rulesetRelease(
  rulesets: readonly Ruleset[],
  signer: Signer,
  withdrawn: readonly string[] = [],
): Promise<ReleaseFiles> {
  const json = JSON.stringify({
    timestamp: signer.timestamp,
    rulesets: rulesets.map(toJson),
    ...(withdrawn.length > 0 && { withdrawn }),
  });
  const packed = gzip(takenBySubscribers(utf8(json), 'the unpacked release', LIMITS.gunzippedBytes));
  return signedFiles('rulesets', takenBySubscribers(packed, 'the release', LIMITS.fileBytes), signer);
}

/** A Bloom list can say only "upgrade this exact host". Anything else would be lost without a word, so it is refused. */
function exactHosts(ruleset: Ruleset): string[] {
  const wildcard = ruleset.targets.find((target) => target.includes('*'));
  if (wildcard)
    throw new UpshiftError(`a Bloom list cannot hold the wildcard ${quote(wildcard)}`, { file: ruleset.place?.file });
  if (isSimple(ruleset) && offReason(ruleset) === undefined) return ruleset.targets;
  throw new UpshiftError(
    `a Bloom list cannot hold ${quote(ruleset.name)}, which is off or is not a plain upgrade`,
    ruleset.place,
  );
}

export async function bloomRelease(
  rulesets: readonly Ruleset[],
  errorRate: number,
  signer: Signer,
): Promise<ReleaseFiles> {
  const hosts = unique(rulesets.flatMap(exactHosts));
  // New keys each time, so that no host is a false positive for long.
  const [a, b, c, d] = Array.from(crypto.getRandomValues(new BigUint64Array(4)), String);
  const filter = BloomFilter.sized(hosts.length, errorRate, [
    [a!, b!],
    [c!, d!],
  ]);
  for (const host of hosts) filter.add(host);
  const metadata = { ...filter.shape, sha256sum: await sha256Hex(filter.bitmap), timestamp: signer.timestamp };
  return [
    [FILES.bitmap(signer.timestamp), filter.bitmap],
    ...(await signedFiles('bloom', utf8(JSON.stringify(metadata)), signer)),
  ];
}
