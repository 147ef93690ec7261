import { defineConfig } from 'vitest/config';

const shared = { testTimeout: 180_000, hookTimeout: 300_000, expect: { poll: { timeout: 20_000, interval: 50 } } };

export default defineConfig({
  test: {
    globalSetup: 'tests/support/setup.ts',
    // Tests often wait for a browser, but more than this would starve each other on a small machine.
    maxWorkers: 3,
    projects: [
      // Its set-up runs only if one of its tests does.
      {
        test: {
          ...shared,
          name: 'browser',
          include: ['tests/browser/*.test.ts'],
          // A driver can lose a race with its browser on a busy machine. The report marks each retry.
          retry: 2,
          globalSetup: 'tests/support/browser-setup.ts',
        },
      },
      { test: { ...shared, name: 'no browser', include: ['tests/{core,node}/*.test.ts'] } },
    ],
  },
});
