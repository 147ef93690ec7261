import { build } from 'vite';
import { step } from '../../src/cli/output.js';
import { extensionConfig } from '../../vite.config.js';
import { TARGETS } from './manifests.js';
import type { RuleBundle } from './rule-bundle.js';

/** Writes `chrome` and `firefox` into `folder`, from rules that were compiled once for both. */
export async function buildExtensions(bundle: RuleBundle, folder: string): Promise<void> {
  // Each configuration checks its folder, so both are made before anything is written.
  const configs = TARGETS.map((target) => ({ target, config: extensionConfig(target, bundle, folder) }));
  for (const { target, config } of configs) {
    step(`Bundling for ${target}`);
    await build({ ...config, configFile: false });
  }
}
