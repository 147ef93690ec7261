import browser from 'webextension-polyfill';
import type { RequestFacts } from './requests.js';

type Details = RequestFacts & {
  statusCode: number;
  error: string;
  redirectUrl: string;
  requestHeaders?: { name: string }[];
};
type Listener = (details: Details) => void;

interface Event {
  addListener(listener: never, ...rest: never[]): void;
  removeListener(listener: never): void;
}

/** An event, what to do on it, and the filter and options to listen with. */
export type Subscription = [event: Event, listener: Listener, ...rest: unknown[]];

const ANY = ['http://*/*', 'https://*/*'];
export const PAGES = { urls: ANY, types: ['main_frame'] } satisfies browser.WebRequest.RequestFilter;
export const FRAMES = { urls: ANY, types: ['main_frame', 'sub_frame'] } satisfies browser.WebRequest.RequestFilter;

/** Shorter than the 30 seconds after which an idle background is stopped. */
const WATCH_MS = 20_000;

export function subscribe([event, listener, ...rest]: Subscription): void {
  event.addListener(listener as never, ...(rest as never[]));
}

/** Listeners that see HTTPS traffic too. They exist only for a while after `http:` traffic, so they never wake anything. */
export class Watch {
  private timer: ReturnType<typeof setTimeout> | undefined;
  private until = 0;

  constructor(
    private readonly subscriptions: Subscription[],
    private readonly onEnd?: () => void,
  ) {}

  prolong(): void {
    this.until = Date.now() + WATCH_MS;
    if (this.timer !== undefined) return;
    for (const subscription of this.subscriptions) subscribe(subscription);
    this.endLater();
  }

  /** Chromium remembers the listeners of a worker that was stopped amid a watch, until they are added and removed again. */
  clearLeftovers(): void {
    for (const subscription of this.subscriptions) subscribe(subscription);
    this.unsubscribe();
  }

  private unsubscribe(): void {
    for (const [event, listener] of this.subscriptions) event.removeListener(listener as never);
  }

  private endLater(): void {
    if (Date.now() < this.until) return void (this.timer = setTimeout(() => this.endLater(), this.until - Date.now()));
    this.timer = undefined;
    this.unsubscribe();
    this.onEnd?.();
  }
}
