import { join } from 'node:path';
import project from '../../package.json' with { type: 'json' };
import { print, step } from '../../src/cli/output.js';
import { defaultSites } from '../../src/node/crux.js';
import { defaultSource } from '../../src/node/eff.js';
import { writeAtomically } from '../../src/node/files.js';
import { buildExtensions } from '../build/extension.js';
import { TARGETS } from '../build/manifests.js';
import { bundleRules } from '../build/rule-bundle.js';
import { OUTPUT, run } from '../run.js';
import { sourceArchive } from './source-archive.js';
import { zipFolder } from './zip.js';

async function write(name: string, zip: () => Uint8Array): Promise<void> {
  const file = join(OUTPUT, `upshift-${project.version}-${name}.zip`);
  step(`Packing ${name}`);
  await writeAtomically(file, zip());
  print(file);
}

await run(async () => {
  const [rules, sites] = [defaultSource(), defaultSites()];
  const bundle = await bundleRules(rules, sites);
  await buildExtensions(bundle, OUTPUT);
  for (const target of TARGETS) await write(target, () => zipFolder(join(OUTPUT, target)));
  await write('source', () => sourceArchive(rules, sites, bundle.info));
});
