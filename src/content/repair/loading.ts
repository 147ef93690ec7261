import { Event, pause, Promise, setTimeout } from './natives.js';

/*
 * A page must not wait for a host whose port 443 is silent, and no request of a script, a style or a frame can be
 * cancelled. So those are fetched by a preload, which holds nothing up, or after the page's `load` event.
 */

/** How long the page's `load` event waits for repairs, and how long a repair waits for that event. */
export const GRACE_MS = 1000;

type PageEvent = 'DOMContentLoaded' | 'load';
const awaited: Record<PageEvent, Promise<unknown>[]> = { DOMContentLoaded: [], load: [] };
const isOver: Record<PageEvent, boolean> = { DOMContentLoaded: false, load: false };

/** Whether the page's own listeners have had the event. */
export const hasHad = (type: PageEvent): boolean => isOver[type];

/** Keeps the event from the page until `work` is done, but no longer than `limit` from now. */
export function delayEvent(type: PageEvent, work: Promise<unknown>, limit: number): void {
  if (!isOver[type]) awaited[type].push(Promise.race([work, pause(limit)]));
}

let heldEvents = Promise.resolve();
let heldCount = 0;

/** The first listener of both events. One that must wait is stopped, and dispatched anew in its order. */
export function holdBack(event: Event): void {
  const type = event.type as PageEvent;
  if (awaited[type].length === 0 && heldCount === 0) {
    isOver[type] = true;
    return;
  }
  event.stopImmediatePropagation();
  heldCount++;
  heldEvents = heldEvents.then(async () => {
    await Promise.all(awaited[type]);
    heldCount--;
    isOver[type] = true;
    (type === 'load' ? window : document).dispatchEvent(new Event(type, { bubbles: event.bubbles }));
  });
}

/** Resolves once a new request can no longer hold up the page's `load` event, or that is late anyway. */
export function afterLoad(): Promise<void> {
  return new Promise((resolve) => {
    if (document.readyState === 'complete') return resolve();
    const follow = (): void => void setTimeout(resolve, document.readyState === 'complete' ? 0 : GRACE_MS);
    document.addEventListener('readystatechange', follow);
    if (document.readyState === 'interactive') follow();
  });
}

/** The elements that Upshift has added, each with what hears of its end. The page gets none of their events. */
const ownElements = new WeakMap<EventTarget, (hasLoaded: boolean) => void>();

export function whenEnded(element: Element, hear: (hasLoaded: boolean) => void): void {
  ownElements.set(element, hear);
}

/** Takes a `load` or an `error` event if it is for one of Upshift's elements. */
export function takeOwnEvent(event: Event): boolean {
  const hear = ownElements.get(event.target!);
  if (!hear) return false;
  event.stopImmediatePropagation();
  hear(event.type === 'load');
  return true;
}

/**
 * Fetches what `element` is going to ask for, and says whether it came. The browser then gives the element that answer.
 * Firefox hides another origin's failure from a preload, so there the element asks once more, and finds it.
 */
export function preload(url: URL, as: 'script' | 'style', element?: Element): Promise<boolean> {
  const link = document.createElement('link');
  link.rel = element?.getAttribute('type') === 'module' ? 'modulepreload' : 'preload';
  // Chromium reads a preloaded script in the page's encoding, whatever its `charset` says. A fetch only fills the cache.
  const charset = as === 'script' ? element?.getAttribute('charset') : undefined;
  link.as = charset && charset.toUpperCase() !== document.characterSet.toUpperCase() ? 'fetch' : as;
  link.href = url.href;
  link.nonce = (element as HTMLElement | undefined)?.nonce ?? '';
  for (const name of ['crossorigin', 'integrity', 'referrerpolicy', 'charset'])
    if (element?.hasAttribute(name)) link.setAttribute(name, element.getAttribute(name)!);
  return new Promise((resolve) => {
    whenEnded(link, (hasLoaded) => {
      link.remove();
      resolve(hasLoaded);
    });
    (document.head ?? document.documentElement).prepend(link);
  });
}

/** Says whether the element's next load works. */
export function nextLoadOf(element: Element): Promise<boolean> {
  return new Promise((resolve) => {
    element.addEventListener('load', () => resolve(true), { once: true });
    element.addEventListener('error', () => resolve(false), { once: true });
  });
}
