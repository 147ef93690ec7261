// Downloads the real data that anyone can get, for UPSHIFT_TEST_DATA: `npm run test:data -- FOLDER`.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { getRules } from '../src/cli/fetch.js';
import { print } from '../src/cli/output.js';
import { UpshiftError } from '../src/core/errors.js';
import { RANKS } from '../src/core/sites/crux.js';
import { CRUX, locateMonth } from '../src/node/crux-mirror.js';
import { downloadRequired } from '../src/node/download.js';
import { writeAtomically } from '../src/node/files.js';
import { digestOfCrux, readCruxFolder } from '../src/node/sites.js';
import { OUTPUT, run } from './run.js';

await run(async () => {
  if (!process.argv[2]) throw new UpshiftError('name a folder: npm run test:data -- FOLDER');
  await writeAtomically(join(OUTPUT, 'eff-rules.tar.gz'), readFileSync(await getRules()));
  const { base } = await locateMonth(CRUX.month, {});
  const folder = join(OUTPUT, `crux-${CRUX.month.replace('-', '')}`);
  for (const name of ['meta.json', ...RANKS.map((rank) => `${rank}.txt.xz`)])
    await writeAtomically(join(folder, name), await downloadRequired(base + name, {}));
  const digest = digestOfCrux(readCruxFolder(folder).files);
  if (digest !== CRUX.digest)
    throw new UpshiftError(`the files have the SHA-256 ${digest}, expected ${CRUX.digest}`, { file: folder });
  print(OUTPUT);
});
