import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';

/** The folder of real data. Tests that need it are skipped without it. */
export const DATA = process.env.UPSHIFT_TEST_DATA ? resolve(process.env.UPSHIFT_TEST_DATA) : undefined;
export const dataFile = (name: string): string => join(DATA ?? 'no-data', name);
export const EFF_RULES = dataFile('eff-rules.tar.gz');

const linesOf = (name: string): string[] =>
  gunzipSync(readFileSync(dataFile(name)))
    .toString()
    .trimEnd()
    .split('\n');

/** URLs with the answers of EFF's own engine. */
export const effAnswers = (): [url: string, answer: string][] =>
  linesOf('eff-expected.tsv.gz').map((line) => line.split('\t') as [string, string]);

export const unlistedUrls = (): string[] => linesOf('unlisted-urls.txt.gz');
