import browser from 'webextension-polyfill';

export type Queue = <T>(work: () => Promise<T>) => Promise<T>;

/** Runs work one piece at a time, in order. A failure reaches its own caller only. */
export function serialQueue(): Queue {
  let last: Promise<unknown> = Promise.resolve();
  return (work) => {
    const result = last.then(work);
    last = result.catch(() => undefined);
    return result;
  };
}

/** Many calls in a short time become one call of `work`, `delayMs` after the first. */
export function batched(delayMs: number, work: () => Promise<unknown>): () => void {
  let waiting = false;
  return () => {
    if (waiting) return;
    waiting = true;
    setTimeout(() => {
      waiting = false;
      work().catch(console.error);
    }, delayMs);
  };
}

export function pause(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** Makes an extension call now and then, as a background that makes none for 30 seconds is stopped. Gives the way to end that. */
function keepAwake(): () => void {
  const timer = setInterval(() => void browser.runtime.getPlatformInfo(), 5000);
  return () => clearInterval(timer);
}

export function stayingAwake<T>(work: () => Promise<T>): Promise<T> {
  return work().finally(keepAwake());
}

/** Storage must be read before any event is handled. Every listener waits here, so events keep their order. */
export class Readiness {
  isReady = false;
  readonly ready: Promise<void>;

  constructor(loaded: Promise<unknown>) {
    this.ready = loaded.then(() => void (this.isReady = true));
  }

  /** Makes a listener that waits. */
  defer<T>(handle: (details: T) => unknown): (details: T) => void {
    return (details) => void this.ready.then(() => handle(details)).catch(console.error);
  }
}
