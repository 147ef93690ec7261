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
  const stopped = new Promise<void>((resolve) => {
    session.on('ServiceWorker.workerVersionUpdated', ({ versions }) => {
      if (versions.filter(isOurs).some(({ runningStatus }) => runningStatus === 'stopped')) resolve();
    });
  });
  await session.send('ServiceWorker.enable');
  await session.send('ServiceWorker.stopAllWorkers');
  await stopped;
  await session.detach();
}
