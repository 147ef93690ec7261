import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build, type BuildOptions, type Plugin } from 'vite';
import { unique } from '../../src/core/collections.js';
import { CONTENT_SCRIPTS } from '../../src/contract/pages.js';
import { publicEndings } from '../../src/core/policy/public-hosts.js';
import { ROOT } from './folders.js';
import { laterKeys, type Target } from './manifests.js';
import { noticeFiles } from './notices.js';
import type { RuleBundle } from './rule-bundle.js';

const LICENCES = 'THIRD-PARTY.md';
export const SHARED: BuildOptions = {
  target: ['chrome128', 'firefox140'],
  modulePreload: false,
  license: { fileName: LICENCES },
};

const ONE_SUFFIX_LIST = { 'tldts/dist/cjs': 'tldts/dist/es6' };

/** Firefox loads the parsers as a module of its own. A service worker has no `import()`, so for Chrome it is in the one file. */
async function buildScript(target: Target, bundle: RuleBundle, outDir: string): Promise<void> {
  const entry = join(ROOT, `src/background/browsers/${target === 'chrome' ? 'chromium' : 'firefox'}/index.ts`);
  await build({
    root: ROOT,
    configFile: false,
    publicDir: false,
    logLevel: 'warn',
    define: {
      __RULES_INFO__: JSON.stringify(bundle.info),
      __STATIC_RULESETS__: JSON.stringify(bundle.index.rulesets),
    },
    resolve: { alias: ONE_SUFFIX_LIST },
    build: {
      ...SHARED,
      outDir,
      emptyOutDir: false,
      lib: { entry, formats: [target === 'chrome' ? 'iife' : 'es'], name: 'upshift', fileName: () => 'background.js' },
      rolldownOptions: {
        // It would copy the public suffix list to each place that uses it.
        optimization: { inlineConst: false },
        output: { chunkFileNames: 'background-[name].js', minify: true },
        checks: { pluginTimings: false },
      },
    },
  });
}

/** Every page pays for their size, so each is one small file that needs no loader. */
async function buildContentScripts(outDir: string): Promise<void> {
  const entries = {
    [CONTENT_SCRIPTS.repair]: 'repair/main.ts',
    [CONTENT_SCRIPTS.relay]: 'relay.ts',
    [CONTENT_SCRIPTS.forms]: 'forms.ts',
  };
  for (const [file, entry] of Object.entries(entries))
    await build({
      root: ROOT,
      configFile: false,
      publicDir: false,
      logLevel: 'warn',
      define: { __PUBLIC_ENDINGS__: JSON.stringify(` ${publicEndings().join(' ')} `) },
      build: {
        target: SHARED.target!,
        outDir,
        emptyOutDir: false,
        lib: { entry: join(ROOT, 'src/content', entry), formats: ['iife'], name: 'upshift', fileName: () => file },
        rolldownOptions: { optimization: { inlineConst: false }, checks: { pluginTimings: false } },
      },
    });
}

async function buildBackground(target: Target, bundle: RuleBundle, outDir: string): Promise<void> {
  const sections = async (): Promise<string[]> =>
    (await readFile(join(outDir, LICENCES), 'utf8')).split(/\n+(?=## \S+ - \d)/).map((text) => text.trim());
  // The background's build writes the licences of its own libraries over those of the pages'.
  const licences = await sections();
  await buildScript(target, bundle, outDir);
  licences.push(...(await sections()).slice(1));
  await writeFile(join(outDir, LICENCES), `${unique(licences).join('\n\n')}\n`);
}

/** Adds the background, the content scripts, the rules and the notices to the pages that Vite has written. */
export function beyondPages(target: Target, bundle: RuleBundle, outDir: string): Plugin {
  return {
    name: 'upshift:beyond-pages',
    async writeBundle() {
      const write = (path: string, content: string | Uint8Array): Promise<void> =>
        writeFile(join(outDir, path), content);
      await buildBackground(target, bundle, outDir);
      await buildContentScripts(outDir);
      await mkdir(join(outDir, 'rules'), { recursive: true });
      await write('rules/engine.bin', bundle.engine);
      if (bundle.sites) await write('rules/sites.bin', bundle.sites);
      await write('LICENSE', await readFile(join(ROOT, 'LICENSE')));
      for (const [name, text] of Object.entries(noticeFiles(bundle.info))) await write(`rules/${name}`, text);
      if (target === 'firefox') await rm(join(outDir, 'managed-schema.json'));
      for (const [id, rules] of target === 'chrome' ? [...bundle.files, ['hooks', bundle.index.hooks] as const] : [])
        await write(`rules/${id}.json`, JSON.stringify(rules));
      const manifest = JSON.parse(await readFile(join(outDir, 'manifest.json'), 'utf8')) as object;
      await write('manifest.json', JSON.stringify({ ...manifest, ...laterKeys(target, bundle.index) }, null, 2));
    },
  };
}
