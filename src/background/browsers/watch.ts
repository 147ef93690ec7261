interface BrowserEvent<Args extends unknown[]> {
  addListener(listener: (...args: Args) => undefined, ...rest: never[]): void;
  removeListener(listener: (...args: Args) => undefined): void;
}

/** Shorter than the 30 seconds after which an idle background is stopped. */
const WATCH_MS = 20_000;

/** Listeners that see HTTPS traffic too. They exist only for a while after `http:` traffic, so they never wake anything. */
export class Watch {
  private isOn = false;
  private until = 0;
  private readonly subscriptions: { subscribe(): void; unsubscribe(): void }[] = [];

  /** It goes on for as long as `isNeeded`, and can then wake a Chromium worker that has been stopped. */
  constructor(private readonly isNeeded: () => boolean = () => false) {}

  /** `rest` is the filter and the options to listen with. */
  add<Args extends unknown[]>(event: BrowserEvent<Args>, handle: (...args: Args) => unknown, ...rest: unknown[]): void {
    const listener = (...args: Args): undefined => void handle(...args);
    this.subscriptions.push({
      subscribe: () => event.addListener(listener, ...(rest as never[])),
      unsubscribe: () => event.removeListener(listener),
    });
  }

  prolong(): void {
    this.until = Date.now() + WATCH_MS;
    if (this.isOn) return;
    this.isOn = true;
    for (const { subscribe } of this.subscriptions) subscribe();
    this.endWhenDue();
  }

  /** Adds and removes each listener once, for a browser that remembers those of a background that was stopped. */
  clearLeftovers(): void {
    for (const { subscribe } of this.subscriptions) subscribe();
    for (const { unsubscribe } of this.subscriptions) unsubscribe();
  }

  private endWhenDue(): void {
    if (Date.now() >= this.until && this.isNeeded()) this.until = Date.now() + WATCH_MS;
    if (Date.now() < this.until) return void setTimeout(() => this.endWhenDue(), this.until - Date.now());
    this.isOn = false;
    for (const { unsubscribe } of this.subscriptions) unsubscribe();
  }
}

/** Each event that a browser reports slows the page, so each watch listens only while it can hear something of use. */
export interface Watches {
  /** For page loads: after any `http:` traffic. */
  traffic: Watch;
  /** For the end of every secure request: only around an HTTP page, whose subresources may be upgraded. */
  subresources: Watch;
  /** For the header that tells a click from a loop: once a loop is suspected. */
  clicks: Watch;
}
