import { join } from 'node:path';
import { step } from '../../src/cli/output.js';
import { writeAtomically } from '../../src/node/files.js';
import { buildExtensions } from '../build/extension.js';
import { TARGETS } from '../build/manifests.js';
import type { RuleBundle } from '../build/rule-bundle.js';
import { sourceArchive } from './source-archive.js';
import { extensionFiles, zipFiles } from './zip.js';

export interface Inputs {
  rules: string;
  sites: string | undefined;
  bundle: RuleBundle;
}

/** Builds both extensions in `folder`, and packs them and their source beside them. Gives the three files. */
export async function writePackages(
  { rules, sites, bundle }: Inputs,
  folder: string,
  version: string,
): Promise<string[]> {
  await buildExtensions(bundle, folder);
  const files: string[] = [];
  for (const name of [...TARGETS, 'source']) {
    step(`Packing ${name}`);
    const file = join(folder, `upshift-${version}-${name}.zip`);
    await writeAtomically(
      file,
      name === 'source' ? sourceArchive(rules, sites, bundle.info) : zipFiles(extensionFiles(join(folder, name))),
    );
    files.push(file);
  }
  return files;
}
