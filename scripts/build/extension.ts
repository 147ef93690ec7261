import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { crx, type ManifestV3Export } from '@crxjs/vite-plugin';
import { build, type Plugin, type UserConfig } from 'vite';
import { WARNING_PAGE } from '../../src/pages/messages.js';
import { EFF } from '../../src/node/eff.js';
import type { RuleBundle } from './rule-bundle.js';
import { chromeRuleKeys, manifestFor, type Target, TARGETS } from './manifests.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const EFF_NOTICE = `The files in this folder are compiled from the HTTPS Everywhere rulesets,
copyright the Electronic Frontier Foundation and the HTTPS Everywhere contributors.

You may share and change them under the GNU General Public License, version 2 or any
later version: https://www.gnu.org/licenses/old-licenses/gpl-2.0.html
They come with no warranty.

Source: https://github.com/EFForg/https-everywhere, commit ${EFF.commit},
folder src/chrome/content/rules (${EFF.date}).
`;

function packagedRules(target: Target, { info, engine, dnr }: RuleBundle, outDir: string): Plugin {
  return {
    name: 'upshift:rules',
    async writeBundle() {
      const write = (path: string, content: string | Uint8Array): Promise<void> =>
        writeFile(join(outDir, path), content);
      await mkdir(join(outDir, 'rules'), { recursive: true });
      await write('rules/engine.bin', engine);
      await write('LICENSE', await readFile(join(ROOT, 'LICENSE')));
      if (info.origin === 'eff') await write('rules/NOTICE.txt', EFF_NOTICE);
      if (target === 'firefox') return rm(join(outDir, 'managed-schema.json'));
      for (const [id, rules] of dnr.files) await write(`rules/${id}.json`, JSON.stringify(rules));
      const manifest = JSON.parse(await readFile(join(outDir, 'manifest.json'), 'utf8')) as object;
      await write('manifest.json', JSON.stringify({ ...manifest, ...chromeRuleKeys(dnr.index) }, null, 2));
    },
  };
}

export function extensionConfig(target: Target, bundle: RuleBundle, folder = join(ROOT, 'dist')): UserConfig {
  const outDir = join(folder, target);
  return {
    root: ROOT,
    logLevel: 'warn',
    plugins: [
      crx({ manifest: manifestFor(target) as unknown as ManifestV3Export, browser: target }),
      packagedRules(target, bundle, outDir),
    ],
    define: { __RULES_INFO__: JSON.stringify(bundle.info), __DNR_INDEX__: JSON.stringify(bundle.dnr.index) },
    // One copy of the public suffix list, not two.
    resolve: { alias: { 'tldts/dist/cjs': 'tldts/dist/es6' } },
    build: {
      outDir,
      emptyOutDir: true,
      target: ['chrome128', 'firefox140'],
      modulePreload: false,
      license: { fileName: 'THIRD-PARTY.md' },
      chunkSizeWarningLimit: 1000,
      rolldownOptions: { input: { warning: join(ROOT, WARNING_PAGE) }, checks: { pluginTimings: false } },
    },
  };
}

/** Writes `chrome` and `firefox` into `folder`. */
export async function buildExtensions(bundle: RuleBundle, folder: string): Promise<void> {
  for (const target of TARGETS) await build({ ...extensionConfig(target, bundle, folder), configFile: false });
}
