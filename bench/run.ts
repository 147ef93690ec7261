import { spawnSync } from 'node:child_process';

const PARTS = [
  'decisions',
  'engine',
  'interfaces',
  'site-list',
  'probe',
  'page-loads',
  'healthy-pages',
  'waking',
  'old-pages',
];
const wanted = process.argv.length > 2 ? process.argv.slice(2) : PARTS;

if (wanted.some((part) => !PARTS.includes(part))) {
  console.error(`Usage: npm run bench -- [${PARTS.join('] [')}]`);
  process.exit(2);
}
// A process for each, so that what one leaves on the heap does not slow the next.
for (const part of wanted) {
  console.log(`\n== ${part}`);
  if (spawnSync(process.execPath, ['--import', 'tsx', `bench/${part}.ts`], { stdio: 'inherit' }).status !== 0)
    process.exitCode = 1;
}
