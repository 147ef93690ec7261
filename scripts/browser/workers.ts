/** What Playwright's and Puppeteer's DevTools sessions have in common. */
interface Session {
  on(
    event: 'ServiceWorker.workerVersionUpdated',
    listener: (update: { versions: { runningStatus: string }[] }) => void,
  ): unknown;
  send(method: 'ServiceWorker.enable' | 'ServiceWorker.stopAllWorkers'): Promise<unknown>;
  detach(): Promise<void>;
}

/** Puts Chromium's service worker to sleep, and waits until it is. */
export async function stopWorkers(session: Session): Promise<void> {
  const stopped = new Promise<void>((resolve) => {
    session.on('ServiceWorker.workerVersionUpdated', ({ versions }) => {
      if (versions.some(({ runningStatus }) => runningStatus === 'stopped')) resolve();
    });
  });
  await session.send('ServiceWorker.enable');
  await session.send('ServiceWorker.stopAllWorkers');
  await stopped;
  await session.detach();
}
