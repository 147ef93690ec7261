// Makes all the files of a release, with the newest month of the site list. The workflow only uploads them.
import { appendFileSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import project from '../../package.json' with { type: 'json' };
import { getRules, getSites } from '../../src/cli/fetch.js';
import { print, say } from '../../src/cli/output.js';
import { sha256Hex } from '../../src/core/bytes.js';
import { quote, UpshiftError } from '../../src/core/errors.js';
import { LATEST } from '../../src/node/crux-mirror.js';
import { writeAtomically } from '../../src/node/files.js';
import { loadSites } from '../../src/node/sites.js';
import { extensionVersion } from '../build/manifests.js';
import { bundleRules } from '../build/rule-bundle.js';
import { OUTPUT, run } from '../run.js';
import { stallIn } from './check-sites.js';
import { writePackages } from './packages.js';

const { GITHUB_REF_TYPE, GITHUB_REF_NAME = '', GITHUB_EVENT_NAME, GITHUB_OUTPUT, UPSHIFT_RULES } = process.env;

/** In the form that `sha256sum --check` reads. */
async function checksumsOf(files: string[]): Promise<string> {
  const lines = files.map(async (file) => `${await sha256Hex(readFileSync(file))}  ${basename(file)}\n`);
  return (await Promise.all(lines)).join('');
}

await run(async () => {
  if (GITHUB_REF_TYPE === 'tag' && GITHUB_REF_NAME !== `v${project.version}`)
    throw new UpshiftError(`has the version ${project.version}, but the tag is ${quote(GITHUB_REF_NAME)}`, {
      file: 'package.json',
    });
  // Unlike `npm start`, a release does not go on without its downloads.
  const [rules, sites] = [UPSHIFT_RULES || (await getRules()), await getSites(LATEST)];
  const list = (await loadSites(sites)).stats();
  const stall = stallIn(list, new Date());
  // A monthly run has no other purpose, and only a failed one is noticed.
  if (stall && GITHUB_EVENT_NAME === 'schedule') throw new UpshiftError(stall);
  if (stall) say(`Going on, although ${stall}`);
  const bundle = await bundleRules(rules, sites);
  const version = extensionVersion(bundle.info);
  const files = await writePackages({ rules, sites, bundle }, OUTPUT, version);
  const checksums = join(OUTPUT, 'SHA256SUMS');
  await writeAtomically(checksums, await checksumsOf(files));
  for (const file of [...files, checksums]) print(file);
  if (GITHUB_OUTPUT) appendFileSync(GITHUB_OUTPUT, `version=${version}\nmonth=${bundle.info.sites!.month}\n`);
});
