import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, onTestFinished } from 'vitest';
import { Screen } from '../../scripts/browser/screen.js';
import { Driver } from './driver.js';
import { builtWith, folderWith, TEST_RULES } from './files.js';

export const HAS_SCREEN = Screen.isAvailable();
export const NO_SCREEN = 'it needs Xvfb and xdotool';

/**
 * Runs suites one after another in one browser. Each test starts from the default settings, in a new tab. `options` may
 * be a function. `browser.control()` gives a browser without the extension, which is started on first use.
 */
export function shareBrowser(name, suites, options = {}) {
  describe(name, () => {
    const driver = new Driver(name);
    let control;
    driver.control = () => (control ??= new Driver(name).start({ ownUpgrades: driver.options.ownUpgrades }));
    beforeAll(async () => {
      const own = typeof options === 'function' ? await options() : options;
      await driver.start({ ...own, build: own.build ?? (await builtWith(TEST_RULES)) });
    });
    beforeEach(() => driver.reset(), 30_000);
    afterAll(() => Promise.all([driver.close(), control?.then((one) => one.close())]));
    for (const [title, suite] of Object.entries(suites)) describe(title, () => suite(driver));
  });
}

/** A browser for one test. */
export async function ownBrowser(name, options) {
  const driver = await new Driver(name).start(options);
  onTestFinished(() => driver.close());
  return driver;
}

/** A copy of the test build, with both manifests changed by `change`. */
export async function changedBuild(change) {
  const build = folderWith();
  cpSync(await builtWith(TEST_RULES), build, { recursive: true, filter: (path) => !path.includes('_metadata') });
  for (const target of ['chrome', 'firefox']) {
    const file = join(build, target, 'manifest.json');
    const manifest = JSON.parse(readFileSync(file, 'utf8'));
    writeFileSync(file, JSON.stringify({ ...manifest, ...change(manifest, join(build, target)) }));
  }
  return build;
}
