import { createHash } from 'node:crypto';
import { UpshiftError } from '../core/errors.js';
import { cachedRules, EFF } from './defaults.js';
import { type DownloadEvents, downloadRequired } from './download.js';
import { isArchive, readArchive } from './archive.js';
import { writeAtomically } from './files.js';
import type { RuleFile } from '../core/readers/rule-files.js';

export function digestOf(files: readonly RuleFile[]): string {
  return files.reduce((hash, file) => hash.update(file.read()), createHash('sha256')).digest('hex');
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
