import { defineConfig } from 'vite';
import { bundleRules } from './scripts/build/rule-bundle.js';
import { extensionConfig } from './scripts/build/extension.js';
import { defaultSites } from './src/node/crux.js';
import { defaultSource } from './src/node/eff.js';

// For `vite build --watch` on the pages, with `--mode firefox` for Firefox. `npm run build` compiles the rules once for both.
export default defineConfig(async ({ mode }) =>
  extensionConfig(mode === 'firefox' ? 'firefox' : 'chrome', await bundleRules(defaultSource(), defaultSites())),
);
