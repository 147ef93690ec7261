/** What Playwright's and Puppeteer's DevTools sessions have in common. */
interface Session {
  on(
    event: 'ServiceWorker.workerVersionUpdated',
    listener: (update: { versions: { runningStatus: string; scriptURL: string }[] }) => void,
  ): unknown;
  send(method: 'ServiceWorker.enable' | 'ServiceWorker.stopAllWorkers'): Promise<unknown>;
  detach(): Promise<void>;
}

const isOurs = ({ scriptURL }: { scriptURL: string }): boolean =>
  /^chrome-extension:.*\/background\.js$/.test(scriptURL);

/** Call it while the worker runs, or before it is stopped. Gives a function that tells how often Upshift's service worker has started since. */
export async function countWorkerStarts(session: Session): Promise<() => Promise<number>> {
  let [starts, last] = [0, 'running'];
  session.on('ServiceWorker.workerVersionUpdated', ({ versions }) => {
    for (const { runningStatus } of versions.filter(isOurs)) {
      if (last === 'stopped' && runningStatus !== 'stopped') starts++;
      last = runningStatus;
    }
  });
  await session.send('ServiceWorker.enable');
  return async () => starts;
}

/** Puts Chromium's service worker to sleep, and waits until it is. */
export async function stopWorkers(session: Session): Promise<void> {
  await new Promise<void>((resolve, reject) => {
    session.on('ServiceWorker.workerVersionUpdated', ({ versions }) => {
      const statuses = versions.filter(isOurs).map(({ runningStatus }) => runningStatus);
      if (statuses.includes('stopped')) resolve();
      // The order waits until the worker runs: Chromium ignores one that comes just as the worker is being woken.
      else if (statuses.includes('running')) session.send('ServiceWorker.stopAllWorkers').catch(reject);
    });
    // This reports the present status too.
    session.send('ServiceWorker.enable').catch(reject);
  });
  await session.detach();
}
