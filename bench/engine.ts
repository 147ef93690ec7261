import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type * as Library from '../src/core/index.js';
import type * as Dnr from '../src/core/dnr/compile.js';
import { Labels } from '../src/core/rulesets/labels.js';
import { buildFilter } from '../src/core/engine/target-table.js';
import { built } from './built.js';
import { lookupRatios, rewriting } from './lookups.js';
import { median, show, timed } from './measure.js';
import { COMMAND, firstAnswerMs, measured, memoryHeld, streamingPeak } from './processes.js';
import { loadWorkload, multiplied, textLength } from './workload.js';

const { compile, parseRulesets } = await built<typeof Library>('core/index');
const { packageRules } = await built<typeof Dnr>('core/dnr/compile');
const { title, files, listed, unlisted } = await loadWorkload();
const parseAll = (): Library.Ruleset[] => files.flatMap((file) => parseRulesets(file));
const rulesets = parseAll();
const engine = compile(rulesets);
const folder = mkdtempSync(join(tmpdir(), 'upshift-bench-'));
const engineFile = join(folder, 'engine.bin');
const MB = 1e6;

function save(name: string, urls: readonly string[]): string {
  writeFileSync(join(folder, name), urls.join('\n'));
  return join(folder, name);
}

function loading(unitMs: number): void {
  console.log('\nLoading, in fresh processes');
  const [inMemory, justRead] = (['in-memory', 'just-read'] as const).map((job) =>
    firstAnswerMs(job, engineFile, listed.slice(0, 15)),
  ) as [number, number];
  show({
    name: 'decode with checksum + first answer',
    value: inMemory / unitMs,
    unit: '×',
    goal: 30_000,
    note: `${inMemory.toFixed(1)} ms`,
  });
  show({
    name: 'the same, on pages not yet touched',
    value: justRead / unitMs,
    unit: '×',
    note: `${justRead.toFixed(1)} ms`,
  });
  show({ name: 'encoded size', value: engine.stats().bytes / MB, unit: ' MB', goal: 3.3 });
  const { loaded, worked } = memoryHeld(engineFile, [save('listed', listed), save('unlisted', unlisted)]);
  show({ name: 'memory held after load', value: loaded / MB, unit: ' MB', goal: 4 });
  show({ name: 'memory held after both workloads', value: worked / MB, unit: ' MB', goal: 20 });
}

function filter(): void {
  console.log('\nThe cuckoo filter');
  const labels = new Labels();
  const keys = new Set(rulesets.flatMap(({ targets }) => targets.map((target) => labels.hashOf(target))));
  const cuckoo = buildFilter([...keys]);
  const others = Array.from({ length: 2_000_000 }, (_, i) => labels.hashOf(`host${i}.invalid`));
  show({
    name: 'false positives',
    value: (100 * others.filter((key) => cuckoo.lookup(key)).length) / others.length,
    unit: '%',
  });
  show({ name: 'bits a key', value: (8 * cuckoo.encode().length) / keys.size, unit: '' });
}

function compiling(): void {
  console.log('\nCompiling');
  const ratios = [1, 2, 3].map(() => timed(() => packageRules(rulesets))[1] / timed(parseAll)[1]);
  show({ name: 'to DNR, against parsing the XML', value: median(ratios), unit: '×', goal: 5 });
}

function tenfold(): void {
  console.log('\nTen times the rulesets, against once');
  const many = multiplied(rulesets, 10);
  const rounds = [1, 2, 3].map(() => [timed(() => compile(rulesets)), timed(() => compile(many))] as const);
  const [[, onceMs], [large]] = rounds.at(-1)!;
  const value = median(rounds.map(([once, tenTimes]) => tenTimes[1] / once[1]));
  const goal = textLength(many) / textLength(rulesets);
  show({ name: 'text of targets, patterns and names', value: goal, unit: '×' });
  show({ name: 'compile time', value, unit: '×', goal, note: `once takes ${(onceMs / 1000).toFixed(1)} s` });
  show({ name: 'encoded size', value: large.stats().bytes / engine.stats().bytes, unit: '×', goal });
  for (const [name, urls] of Object.entries({ unlisted, listed })) {
    const { ratios } = lookupRatios(urls, [engine, large].map(rewriting));
    show({ name: `lookup time, ${name} URLs`, value: ratios[1]! / ratios[0]!, unit: '×' });
  }
}

async function manyHosts(): Promise<void> {
  console.log('\n`upshift dnr` on a host list under a heap of 1 GB, against 100,000 hosts');
  const runOn = (count: number): ReturnType<typeof measured> => {
    const list = save(
      'hosts.txt',
      Array.from({ length: count }, (_, i) => `${['', 'www.'][i % 2]}site${i}.example`),
    );
    return measured(['--max-old-space-size=1024', COMMAND, 'dnr', list, '-o', join(folder, 'dnr')]);
  };
  const first = await runOn(100_000);
  for (const count of [300_000, 1_000_000]) {
    const { ms, peak } = await runOn(count);
    show({
      name: `time, ${count / 1e5} times the hosts`,
      value: ms / first.ms,
      unit: '×',
      goal: count / 1e5,
      note: `${(ms / 1000).toFixed(1)} s`,
    });
    show({
      name: 'peak memory',
      value: peak / first.peak,
      unit: '×',
      goal: count / 1e5,
      note: `${Math.round(peak / MB)} MB`,
    });
  }
}

async function streaming(): Promise<void> {
  console.log('\nPeak memory of `upshift rewrite`');
  const [one, four] = [await streamingPeak(engineFile, listed, 1e6), await streamingPeak(engineFile, listed, 4e6)];
  show({
    name: 'four million URLs, against one million',
    value: four / one,
    unit: '×',
    note: `one million: ${Math.round(one / MB)} MB`,
  });
}

try {
  writeFileSync(engineFile, engine.encode());
  console.log(
    `${rulesets.length.toLocaleString('en')} rulesets: ${title}. Node ${process.versions.node}. Times are medians.`,
  );
  loading(lookupRatios(unlisted, []).unitMs);
  filter();
  compiling();
  tenfold();
  await manyHosts();
  await streaming();
} finally {
  rmSync(folder, { recursive: true });
}
