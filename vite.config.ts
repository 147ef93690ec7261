import { join } from 'node:path';
import { crx, type ManifestV3Export } from '@crxjs/vite-plugin';
import { defineConfig, type UserConfig } from 'vite';
import { beyondPages, SHARED } from './scripts/build/beyond-pages.js';
import { refuseForeignFolder, ROOT } from './scripts/build/folders.js';
import { manifestFor, type Target } from './scripts/build/manifests.js';
import { bundleRules, type RuleBundle } from './scripts/build/rule-bundle.js';
import { HELP_PAGE, HOOK_PAGE, WARNING_PAGE, WELCOME_PAGE } from './src/contract/pages.js';
import { defaultSites, defaultSource } from './src/node/defaults.js';

/** How one browser's extension is built. Every script that builds it goes through this. */
export function extensionConfig(target: Target, bundle: RuleBundle, folder = join(ROOT, 'dist')): UserConfig {
  const outDir = join(folder, target);
  refuseForeignFolder(outDir);
  // The manifest names the popup and the options.
  const pages = {
    warning: WARNING_PAGE,
    welcome: WELCOME_PAGE,
    help: HELP_PAGE,
    ...(target === 'chrome' && { hook: HOOK_PAGE }),
  };
  const input = Object.fromEntries(Object.entries(pages).map(([name, page]) => [name, join(ROOT, page)]));
  return {
    root: ROOT,
    logLevel: 'warn',
    define: { __HELP_FOR__: JSON.stringify(target) },
    plugins: [
      crx({ manifest: manifestFor(target, bundle.info) as unknown as ManifestV3Export, browser: target }),
      beyondPages(target, bundle, outDir),
    ],
    build: { ...SHARED, outDir, emptyOutDir: true, rolldownOptions: { input, checks: { pluginTimings: false } } },
  };
}

// `npx vite build` writes `dist/chrome`, and with `--mode firefox` it writes `dist/firefox`.
export default defineConfig(async ({ mode }) =>
  extensionConfig(mode === 'firefox' ? 'firefox' : 'chrome', await bundleRules(defaultSource(), defaultSites())),
);
