import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';

import { fileURLToPath } from 'node:url';
import { UpshiftError } from '../core/errors.js';
import type { Level } from '../core/policy/levels.js';
import { cacheFile } from './cache.js';
import { type DownloadEvents, downloadRequired } from './download.js';
import { isArchive, readArchive } from './archive.js';
import { writeAtomically } from './files.js';
import type { RuleFile } from '../core/readers/rule-files.js';

/** The release of EFF's rulesets that Upshift fetches. The digest is over the XML files, in byte order of their names. */
export const EFF = {
  commit: 'd0b4b0f839f0221854a534d7ea1b84c9c57b77dc',
  date: '2021-06',
  digest: '84fa9d5ba21f6cf21c2bf97945d47010cd41a716bb9f0a3fe597a39f16c0069f',
};

/** This file lies two folders deep in the source, and three in the built library. */
export const STARTER_RULES = fileURLToPath(
  new URL(import.meta.url.endsWith('.ts') ? '../../rules' : '../../../rules', import.meta.url),
);

export function digestOf(files: readonly RuleFile[]): string {
  return files.reduce((hash, file) => hash.update(file.read()), createHash('sha256')).digest('hex');
}

export function cachedRules(): string {
  return cacheFile(`eff-rules-${EFF.commit.slice(0, 12)}.tar.gz`);
}

/** Where rules come from when nobody names a source. */
export function defaultSource(): string {
  return process.env.UPSHIFT_RULES || (existsSync(cachedRules()) ? cachedRules() : STARTER_RULES);
}

/** Rules that Upshift picks are years old, so they get the extension's care. Those that a caller names are obeyed as they are. */
export function defaultLevel(hasRules: boolean): Level | undefined {
  return hasRules || process.env.UPSHIFT_RULES ? undefined : 'known';
}

/** Downloads EFF's rulesets into the cache, which is left as it was unless their digest is right. */
export async function fetchRules(events: DownloadEvents = {}): Promise<string> {
  const file =
    process.env.UPSHIFT_RULES_URL || `https://codeload.github.com/EFForg/https-everywhere/tar.gz/${EFF.commit}`;
  const bytes = await downloadRequired(file, events);
  if (!isArchive(bytes)) throw new UpshiftError('the download is not a .tar.gz archive', { file });
  const digest = digestOf(await readArchive(bytes, file));
  if (digest !== EFF.digest)
    throw new UpshiftError(`the rules have the SHA-256 ${digest}, expected ${EFF.digest}`, { file });
  await writeAtomically(cachedRules(), bytes);
  return cachedRules();
}
