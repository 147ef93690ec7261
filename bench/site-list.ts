import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TARGETS } from '../scripts/build/manifests.js';
import { extensionFiles, filesAt, zipFiles } from '../scripts/release/zip.js';
import { CRUX_FOLDER, cruxOrigins, DATA, EFF_RULES } from '../scripts/samples/real-data.js';
import { DEFAULT_POLICY, Policy } from '../src/core/policy/policy.js';
import { loadSites } from '../src/node/sites.js';
import { loadEngine } from '../src/node/sources.js';
import { median, show } from './measure.js';
import { COMMAND, measured } from './processes.js';

const OTHERS = 20_000_000;
const MB = 1e6;
const folder = mkdtempSync(join(tmpdir(), 'upshift-bench-'));
// An empty cache, so that the build pays for encoding the list.
process.env.XDG_CACHE_HOME = folder;

async function building(): Promise<void> {
  console.log('\nBuilding both extensions');
  const build = (name: string, UPSHIFT_SITES: string): ReturnType<typeof measured> =>
    measured(['--import', 'tsx', 'scripts/build.ts', join(folder, name)], { UPSHIFT_RULES: EFF_RULES, UPSHIFT_SITES });
  const [without, withList] = [await build('without', ''), await build('with', CRUX_FOLDER)];
  show({
    name: 'time that the list adds',
    value: (withList.ms - without.ms) / 1000,
    unit: ' s',
    goal: 60,
    note: `to ${(without.ms / 1000).toFixed(0)} s`,
  });
  show({
    name: 'peak memory that it adds',
    value: (withList.peak - without.peak) / MB,
    unit: ' MB',
    goal: 1500,
    note: `to ${Math.round(without.peak / MB)} MB`,
  });
  for (const target of TARGETS) {
    const [small, large] = ['without', 'with'].map(
      (name) => zipFiles(extensionFiles(join(folder, name, target))).length / MB,
    ) as [number, number];
    const unpacked = filesAt(join(folder, 'with', target)).reduce((sum, [, content]) => sum + content.length, 0) / MB;
    show({
      name: `zip for ${target}`,
      value: large,
      unit: ' MB',
      note: `${small.toFixed(1)} MB without the list; ${unpacked.toFixed(1)} MB unpacked`,
    });
  }
}

async function answering(): Promise<void> {
  const [sites, index] = [await loadSites(CRUX_FOLDER), await loadEngine(EFF_RULES, { onProblem: () => undefined })];
  const policies = [{}, { sites }].map((lists) => new Policy(DEFAULT_POLICY, [{ id: 'packaged', index }], lists));
  console.log("\nHTTPS origins that are upgraded, with the list; in the note, by EFF's rules alone");
  let hosts: string[] = [];
  for (const { rank, origins } of await cruxOrigins()) {
    hosts = hosts.concat(origins.flatMap((origin) => /^https:\/\/([^:]+)$/.exec(origin)?.[1] ?? []));
    const [alone, value] = policies.map(
      (policy) =>
        (100 * hosts.filter((host) => policy.decide(`http://${host}/`).kind !== 'leave').length) / hosts.length,
    );
    if (String(rank).startsWith('1'))
      show({
        name: `of the top ${rank.toLocaleString('en')}`,
        value: value!,
        unit: '%',
        note: `${value!.toFixed(2)}%; ${alone!.toFixed(1)}%`,
      });
  }

  console.log('\nThe filter');
  // Near misses of real hosts are harder on a hash than random names.
  const known = new Set(hosts);
  let wrong = 0;
  for (let i = 0; i < OTHERS; i++) {
    const other = `${'abcdefghijklmnopqrstuvwxyz'[Math.floor(i / hosts.length)]}0${i % 3 ? '.' : ''}${hosts[i % hosts.length]}`;
    if (sites.has(other) && !known.has(other)) wrong++;
  }
  show({
    name: 'false positives in a million',
    value: (1e6 * wrong) / OTHERS,
    unit: '',
    goal: 1,
    note: `${wrong} of ${OTHERS.toLocaleString('en')}`,
  });
  show({ name: 'size', value: sites.stats().bytes / MB, unit: ' MB', goal: 4 });

  writeFileSync(join(folder, 'engine.bin'), index.encode());
  const timeOf = async (...args: string[]): Promise<number> => {
    const times = [];
    for (let round = 0; round < 7; round++) times.push((await measured([COMMAND, ...args])).ms);
    return median(times);
  };
  const [version, rewrite] = [
    await timeOf('--version'),
    await timeOf('rewrite', '--rules', join(folder, 'engine.bin'), '--sites', CRUX_FOLDER, 'http://a.example/'),
  ];
  show({
    name: '`upshift rewrite URL` against `--version`',
    value: rewrite / version,
    unit: '×',
    note: `${Math.round(rewrite)} ms`,
  });
}

try {
  if (DATA) await building().then(answering);
  else console.log('Skipped: set UPSHIFT_TEST_DATA to the folder of real data.');
} finally {
  rmSync(folder, { recursive: true });
}
