import { defineConfig } from 'vitest/config';

const shared = {
  chaiConfig: { truncateThreshold: 400 },
  testTimeout: 120_000,
  hookTimeout: 300_000,
  expect: { poll: { timeout: 20_000, interval: 50 } },
};
// This set-up installs missing browsers. It runs only if one of its project's tests does.
const withBrowsers = { ...shared, globalSetup: 'tests/support/browser-setup.ts' };

export default defineConfig({
  test: {
    globalSetup: 'tests/support/setup.ts',
    // Tests often wait for a browser, but more than this would starve each other on a small machine.
    maxWorkers: 3,
    projects: [
      { test: { ...withBrowsers, name: 'browser', include: ['tests/browser/*.test.ts'] } },
      { test: { ...shared, name: 'no-browser', include: ['tests/{core,background,node}/*.test.ts'] } },
      { test: { ...withBrowsers, name: 'release', include: ['tests/release/*.test.ts'], testTimeout: 400_000 } },
    ],
  },
});
