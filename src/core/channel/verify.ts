import * as v from 'valibot';
import { sha256Hex } from '../bytes.js';
import { at, atAsync, type ProblemHandler, quote, UpshiftError } from '../errors.js';
import { BloomFilter, BloomShape } from '../filters/bloom.js';
import { readJson } from '../readers/json.js';
import { readText } from '../readers/parse.js';
import type { Ruleset } from '../rulesets/ruleset.js';
import { withdrawnIn } from '../rulesets/withdrawals.js';
import { parseJson } from '../json.js';
import { conform, Count } from '../schema.js';
import { FILES, releaseName, type ReleaseKind } from './files.js';
import { isSigned, type PublicKey } from './keys.js';

/** Where a channel's files come from, and whose they must be. */
export interface Publisher {
  key: PublicKey;
  /** Undefined if there is no such file. */
  read(name: string): Promise<Uint8Array | undefined>;
}

/** Clocks differ, but a release from further ahead would shut out every honest one before its date. */
const MAX_SECONDS_AHEAD = 2 * 24 * 3600;

const Dated = v.object({ timestamp: Count });
const BloomMetadata = v.object({ ...BloomShape.entries, sha256sum: v.string() });

export function refuseFuture(timestamp: number, nowMs: number): void {
  if (timestamp <= nowMs / 1000 + MAX_SECONDS_AHEAD) return;
  throw new UpshiftError(
    `the release of ${releaseName(timestamp)} is dated in the future; if it is genuine, check this computer's clock`,
  );
}

/** The release that the channel announces, if it has any of this kind. Nothing vouches for the number yet. */
export async function latestTimestamp(source: Pick<Publisher, 'read'>, kind: ReleaseKind): Promise<number | undefined> {
  const file = FILES.latest(kind);
  const bytes = await source.read(file);
  if (!bytes) return undefined;
  const text = at({ file }, () => readText(bytes)).trim();
  // Many hosts answer with a page of their own for a file that they lack.
  if (/^<(?:!doctype|html|head|body|meta|title|h1|p|\?xml|!--)/i.test(text)) return undefined;
  if (!/^\d{1,12}$/.test(text)) throw new UpshiftError(`expected Unix seconds, found ${quote(text)}`, { file });
  return Number(text);
}

async function required(publisher: Publisher, file: string): Promise<Uint8Array> {
  const bytes = await publisher.read(file);
  if (!bytes) throw new UpshiftError('not found', { file });
  return bytes;
}

/** Nothing is unpacked or parsed before its signature holds. */
async function signedJson(publisher: Publisher, kind: ReleaseKind, timestamp: number): Promise<unknown> {
  const file = FILES.signed(kind, timestamp);
  const signature = await required(publisher, FILES.signature(kind, timestamp));
  const bytes = await required(publisher, file);
  if (!(await isSigned(bytes, signature, publisher.key))) {
    throw new UpshiftError('the signature does not match the file and the key', { file });
  }
  return at({ file }, () => {
    const json = parseJson(readText(bytes));
    const inner = conform(Dated, json, 'the release').timestamp;
    if (inner !== timestamp) throw new UpshiftError(`the timestamp inside is ${inner}, expected ${timestamp}`);
    return json;
  });
}

/** A broken ruleset goes to `onProblem` and is skipped. A release with nothing but broken ones is refused. */
export async function verifyRulesets(
  publisher: Publisher,
  timestamp: number,
  onProblem: ProblemHandler,
): Promise<{ rulesets: Ruleset[]; withdrawn: string[] }> {
  const file = FILES.signed('rulesets', timestamp);
  const json = await signedJson(publisher, 'rulesets', timestamp);
  const problems: UpshiftError[] = [];
  const rulesets = at({ file }, () => readJson(json, file, (problem) => problems.push(problem)));
  if (rulesets.length === 0 && problems[0]) throw problems[0];
  for (const problem of problems) onProblem(problem);
  return { rulesets, withdrawn: withdrawnIn(json, file, onProblem) };
}

export async function readBloomList(metadata: unknown, bitmap: Uint8Array): Promise<BloomFilter> {
  const { sha256sum, ...shape } = conform(BloomMetadata, metadata, 'the Bloom metadata');
  const digest = await sha256Hex(bitmap);
  if (digest !== sha256sum.toLowerCase()) {
    throw new UpshiftError(`the Bloom list has the SHA-256 ${digest}, expected ${quote(sha256sum)}`);
  }
  return new BloomFilter(shape, bitmap);
}

export async function verifyBloomList(publisher: Publisher, timestamp: number): Promise<BloomFilter> {
  const metadata = await signedJson(publisher, 'bloom', timestamp);
  const file = FILES.bitmap(timestamp);
  return atAsync({ file }, async () => readBloomList(metadata, await required(publisher, file)));
}
