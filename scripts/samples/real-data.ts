import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { RANKS } from '../../src/core/sites/crux.js';
import { unxz } from '../../src/node/xz.js';

/** The folder of real data. Tests that need it are skipped without it. */
export const DATA = process.env.UPSHIFT_TEST_DATA ? resolve(process.env.UPSHIFT_TEST_DATA) : undefined;
export const dataFile = (name: string): string => join(DATA ?? 'no-data', name);
export const EFF_RULES = dataFile('eff-rules.tar.gz');

/** `npm run test:data` gets only EFF's rules and the report. A test that needs more is skipped without it. */
export const hasData = (name: string): boolean => existsSync(dataFile(name));
export const HAS_ANSWERS = hasData('eff-expected.tsv.gz') && hasData('unlisted-urls.txt.gz');

export const CRUX_FOLDER = dataFile('crux-202607');

/** The report's origins, file by file. It shares only the unpacking with the product. */
export async function cruxOrigins(): Promise<{ rank: number; origins: string[] }[]> {
  const files = [];
  for (const rank of RANKS) {
    const text = Buffer.from(await unxz(readFileSync(join(CRUX_FOLDER, `${rank}.txt.xz`)))).toString();
    files.push({ rank, origins: text.trim().split('\n') });
  }
  return files;
}

export async function cruxHosts(): Promise<{ listed: string[]; httpOnly: string[] }> {
  const all = (await cruxOrigins()).flatMap(({ origins }) => origins).filter((origin) => !/:\d+$/.test(origin));
  const on = (scheme: string): Set<string> =>
    new Set(all.filter((origin) => origin.startsWith(scheme)).map((origin) => origin.slice(scheme.length)));
  const [secure, plain] = [on('https://'), on('http://')];
  return {
    listed: [...secure.keys()].filter((host) => !plain.has(host)),
    httpOnly: [...plain].filter((host) => !secure.has(host)),
  };
}

const linesOf = (name: string): string[] =>
  gunzipSync(readFileSync(dataFile(name)))
    .toString()
    .trimEnd()
    .split('\n');

/** URLs with the answers of EFF's own engine. */
export const effAnswers = (): [url: string, answer: string][] =>
  linesOf('eff-expected.tsv.gz').map((line) => line.split('\t') as [string, string]);

export const unlistedUrls = (): string[] => linesOf('unlisted-urls.txt.gz');
