import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Level } from '../core/policy/levels.js';
import { cacheFile } from './cache.js';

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

export const cachedSites = (): string => cacheFile('sites.bin');

/** Where the site list comes from when no flag names one. Whoever names the rules gets no list unasked. */
export function defaultSites(hasRules = false): string | undefined {
  if (process.env.UPSHIFT_SITES) return process.env.UPSHIFT_SITES;
  return hasRules || process.env.UPSHIFT_RULES || !existsSync(cachedSites()) ? undefined : cachedSites();
}
