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
