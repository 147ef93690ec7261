import { cpSync } from 'node:fs';
import { it } from 'vitest';
import { casesFor, originsOf } from '../network/cases.js';
import { faultsIn } from '../network/judge.js';
import { HAS_NAMESPACE, inNamespace, NO_NAMESPACE } from '../network/namespace.js';
import { builtOnce, folderWith, script, TEST_RULES } from '../support/files.js';

const SEED = Number(process.env.UPSHIFT_TEST_SEED || 20_261_225);
const COUNT = 100;

it.concurrent.for(['chromium', 'chromium-asking', 'firefox'])(
  'reaches every page that the bare browser reaches, with one question a host and no plaintext before it: %s',
  async (setUp, { skip, annotate, expect }) => {
    skip(!HAS_NAMESPACE, NO_NAMESPACE);
    const sites = folderWith({
      '1000.txt': originsOf(casesFor(SEED, COUNT)),
      'meta.json': '{ "year": 2026, "month": 7 }',
    });
    const env = { UPSHIFT_RULES: TEST_RULES, UPSHIFT_SITES: sites };
    const { folder } = await builtOnce('real-network', (into) => script('build', [into], { env }));
    // Chromium writes into a folder that it loads.
    const build = folderWith();
    cpSync(folder, build, { recursive: true });

    const { stdout, stderr } = await inNamespace(
      'tests/network/compare.ts',
      [setUp, build, folderWith(), SEED, COUNT].map(String),
    );
    const results = stdout
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
    const count = (holds) => results.filter(holds).length;
    const reached = count(({ bare }) => bare?.isShown);
    await annotate(
      `of ${results.length} pages, the control reaches ${reached} and Upshift ${count(({ own }) => own?.isShown)}, ${count(({ own }) => own?.questions.length)} after a question or the popup; ${count(({ own }) => own?.lostPicture)} lost their picture`,
    );
    expect(results, stderr).toHaveLength(COUNT);
    const failed = results.flatMap((one) =>
      faultsIn(one, setUp.split('-')[0]).map((fault) => `${fault}: ${JSON.stringify(one)}`),
    );
    expect(failed).toEqual([]);
    // A network on which nothing works would pass all of the above.
    expect(reached).toBeGreaterThan(COUNT / 2);
  },
);
