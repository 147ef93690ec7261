import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, onTestFinished } from 'vitest';
import { BROWSERS, Driver } from './driver.js';
import { builtWith, folderWith, TEST_RULES } from './files.js';

/** Runs a suite in each browser. Its tests share the browser, and each starts from the default settings. */
export function inBrowsers(title, suite, { rules = TEST_RULES, browsers = BROWSERS, skip = false, ...options } = {}) {
  for (const name of browsers) {
    describe.skipIf(skip)(`${title} in ${name}`, () => {
      const driver = new Driver(name);
      beforeAll(async () => void (await driver.start({ build: await builtWith(rules), ...options })));
      beforeEach(() => driver.reset(), 30_000);
      afterAll(() => driver.close());
      suite(driver);
    });
  }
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
