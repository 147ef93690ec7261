import { lstatSync, readFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import * as v from 'valibot';
import type { DnrPackage } from '../core/dnr/emit/static-files.js';
import { UpshiftError } from '../core/errors.js';
import { writeAtomically } from './files.js';
import { protectInputs } from './outputs.js';

const RULES_ID = /^(?:rules-[\da-f]{2}|sites)-\d+$/;
const Index = v.object({
  formatVersion: v.literal(1),
  rulesets: v.array(v.object({ id: v.pipe(v.string(), v.regex(RULES_ID)), mask: v.number() })),
  hooks: v.array(v.unknown()),
});
const Report = v.object({ hosts: v.object({ hostSwap: v.number() }), hooked: v.array(v.unknown()) });
const Rules = v.pipe(v.array(v.object({ id: v.number(), priority: v.number() })), v.nonEmpty());

/** Undefined if nothing is there. Upshift writes no links or folders, so those count as content that is not its own. */
function contentOf(file: string): string | undefined {
  try {
    return lstatSync(file).isFile() ? readFileSync(file, 'utf8') : '';
  } catch {
    return undefined;
  }
}

function readAs<S extends v.GenericSchema>(schema: S, file: string): v.InferOutput<S> | undefined {
  try {
    return v.parse(schema, JSON.parse(contentOf(file) ?? ''));
  } catch {
    return undefined;
  }
}

/** The names of the files that an earlier run wrote into the folder: those that its index lists. */
export function earlierOutput(folder: string): Set<string> {
  const index = readAs(Index, join(folder, 'index.json'));
  if (!index) return new Set();
  const rules = index.rulesets.map(({ id }) => `${id}.json`).filter((name) => readAs(Rules, join(folder, name)));
  return new Set(['index.json', ...rules, ...(readAs(Report, join(folder, 'report.json')) ? ['report.json'] : [])]);
}

/** Replaces an earlier run's files. If any other file is in the way, nothing is written. */
export async function writeDnrFolder(
  folder: string,
  { files, index, report }: DnrPackage,
  inputs: readonly string[],
): Promise<void> {
  const contents = new Map([...files].map(([id, rules]) => [`${id}.json`, JSON.stringify(rules)]));
  contents.set('report.json', `${JSON.stringify(report, null, 2)}\n`).set('index.json', JSON.stringify(index));
  const earlier = earlierOutput(folder);
  protectInputs(
    [...contents.keys(), ...earlier].map((name) => join(folder, name)),
    inputs,
  );
  for (const [name, content] of contents) {
    if (earlier.has(name) || (contentOf(resolve(folder, name)) ?? content) === content) continue;
    throw new UpshiftError('is in the way, and Upshift did not write it; move it, or choose another folder', {
      file: join(folder, name),
    });
  }
  // The index first claims every file, so that the next run knows them if this one is interrupted.
  const ids = [...new Set([...earlier, ...contents.keys()])]
    .map((name) => name.replace(/\.json$/, ''))
    .filter((id) => RULES_ID.test(id));
  await writeAtomically(
    join(folder, 'index.json'),
    JSON.stringify({ formatVersion: 1, rulesets: ids.map((id) => ({ id, mask: 0 })), hooks: [] }),
  );
  // They would pass for part of this run.
  for (const name of earlier) if (!contents.has(name)) await rm(join(folder, name));
  for (const [name, content] of contents) await writeAtomically(join(folder, name), content);
}
