interface BrowserEvent<Details> {
  addListener(listener: (details: Details) => undefined, ...rest: never[]): void;
  removeListener(listener: (details: Details) => undefined): void;
}

/** Shorter than the 30 seconds after which an idle background is stopped. */
const WATCH_MS = 20_000;

/** Listeners that see HTTPS traffic too. They exist only for a while after `http:` traffic, so they never wake anything. */
export class Watch {
  /** When it began to listen; undefined while it does not. */
  since: number | undefined;
  private until = 0;
  private readonly subscriptions: { subscribe(): void; unsubscribe(): void }[] = [];

  /** `rest` is the filter and the options to listen with. */
  add<Details>(event: BrowserEvent<Details>, handle: (details: Details) => unknown, ...rest: unknown[]): void {
    const listener = (details: Details): undefined => void handle(details);
    this.subscriptions.push({
      subscribe: () => event.addListener(listener, ...(rest as never[])),
      unsubscribe: () => event.removeListener(listener),
    });
  }

  prolong(): void {
    this.until = Date.now() + WATCH_MS;
    if (this.since !== undefined) return;
    this.since = Date.now();
    for (const { subscribe } of this.subscriptions) subscribe();
    this.endWhenDue();
  }

  /** Adds and removes each listener once, for a browser that remembers those of a background that was stopped. */
  clearLeftovers(): void {
    for (const { subscribe } of this.subscriptions) subscribe();
    for (const { unsubscribe } of this.subscriptions) unsubscribe();
  }

  private endWhenDue(): void {
    if (Date.now() < this.until) return void setTimeout(() => this.endWhenDue(), this.until - Date.now());
    this.since = undefined;
    for (const { unsubscribe } of this.subscriptions) unsubscribe();
  }
}

/** Each event that a browser reports slows the page, so each watch listens only while it can hear something of use. */
export interface Watches {
  /** For page loads: after any `http:` traffic. */
  traffic: Watch;
  /** For the end of every secure request: only around a plain page, whose parts may be upgraded. */
  parts: Watch;
  /** For the header that tells a click from a loop: once a loop is suspected. */
  clicks: Watch;
}
