import { basename, resolve } from 'node:path';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** The longest files start first, so that none is left to run alone at the end. */
const LONGEST =
  'every-way prober-and-browser start chromium-alone firefox chromium firefox-alone corpus-in-browsers install'.split(
    ' ',
  );
class LongestFirst extends BaseSequencer {
  async sort(files) {
    const place = ({ moduleId }) =>
      [...LONGEST, basename(moduleId, '.test.ts')].indexOf(basename(moduleId, '.test.ts'));
    return (await super.sort(files)).sort((a, b) => place(a) - place(b));
  }
}

/** What lets the background's own modules run in Node. */
const FAKES = [
  { find: 'webextension-polyfill', replacement: resolve('tests/support/fake/polyfill.ts') },
  { find: /^.*\/load-parsers\.js$/, replacement: resolve('tests/support/fake/load-parsers.ts') },
];

const shared = {
  chaiConfig: { truncateThreshold: 400 },
  testTimeout: 120_000,
  hookTimeout: 600_000,
  expect: { poll: { timeout: 20_000, interval: 100 } },
};
// This set-up installs missing browsers. It runs only if one of its project's tests does.
const withBrowsers = { ...shared, globalSetup: 'tests/support/browser-setup.ts' };

export default defineConfig({
  test: {
    globalSetup: 'tests/support/setup.ts',
    // Tests often wait for a browser, but more than this would starve each other on a small machine.
    maxWorkers: 3,
    sequence: { sequencer: LongestFirst },
    projects: [
      { test: { ...withBrowsers, name: 'browser', include: ['tests/browser/*.test.ts'] } },
      {
        resolve: { alias: FAKES },
        test: { ...shared, name: 'no-browser', isolate: false, include: ['tests/{core,background,node}/*.test.ts'] },
      },
      { test: { ...withBrowsers, name: 'release', include: ['tests/release/*.test.ts'], testTimeout: 600_000 } },
      // Each of these tests runs two browsers against the clock of a real network, so they wait until the others have ended.
      {
        test: {
          ...withBrowsers,
          name: 'judged',
          include: ['tests/judged/*.test.ts'],
          testTimeout: 2_400_000,
          fileParallelism: false,
          sequence: { groupOrder: 1 },
        },
      },
    ],
  },
});
