import { join } from 'node:path';
import project from '../../package.json' with { type: 'json' };
import { print } from '../../src/cli/output.js';
import { writeAtomically } from '../../src/node/files.js';
import { ROOT } from '../build/extension.js';
import { TARGETS } from '../build/manifests.js';
import { zipFolder } from './zip.js';

for (const target of TARGETS) {
  const file = join(ROOT, 'dist', `upshift-${project.version}-${target}.zip`);
  await writeAtomically(file, zipFolder(join(ROOT, 'dist', target)));
  print(file);
}
