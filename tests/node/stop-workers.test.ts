import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { stopWorkers } from '../../scripts/browser/workers.js';

/** A DevTools session that, like Chromium's, can ignore the order to stop a worker that does not run yet. */
function sessionOfWorker(status) {
  let listener;
  const session = {
    detached: false,
    report(runningStatus) {
      status = runningStatus;
      listener({ versions: [{ runningStatus, scriptURL: 'chrome-extension://id/background.js' }] });
    },
    on: (_event, added) => (listener = added),
    async send(method) {
      if (method === 'ServiceWorker.enable') session.report(status);
      else if (status === 'running') session.report('stopped');
    },
    detach: async () => (session.detached = true),
    status: () => status,
  };
  return session;
}

it.each([
  ['runs', 'running', []],
  ['sleeps already', 'stopped', []],
  ['is just waking', 'starting', ['running']],
  ['is just falling asleep', 'stopping', ['stopped']],
])('lets the tests and benchmarks stop a service worker that %s', async (_name, first, later) => {
  const session = sessionOfWorker(first);
  void stopWorkers(session);
  await nextTurn();
  for (const status of later) {
    expect(session.detached).toBe(false);
    session.report(status);
    await nextTurn();
  }
  expect([session.status(), session.detached]).toEqual(['stopped', true]);
});
