/**
 * The built-ins that the repair uses, taken before any script of the page runs. Old pages often have a global of their
 * own called `URL` or `Map`, and some replace `document.write`.
 */
export const { Blob, CustomEvent, Event, MessageChannel, MutationObserver, Promise, Proxy, URL, WebSocket } = window;
export const { clearTimeout, frameElement, performance, setTimeout } = window;

const { write } = Document.prototype;

export function writeMarkup(markup: string): void {
  write.call(document, markup);
}

export function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

export function resourceTimings(): (PerformanceResourceTiming & { renderBlockingStatus?: string })[] {
  return performance.getEntriesByType('resource') as PerformanceResourceTiming[];
}
