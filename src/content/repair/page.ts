import type { HostAnswer } from '../../contract/repair.js';
import type { Outcome } from '../../core/repair/report.js';
import { hostOf } from './addresses.js';
import { connectToRelay } from './line.js';
import { clearTimeout, Promise, setTimeout } from './natives.js';

/** A host that has been silent for this long is reported, and nothing waits for it any more. */
export const SILENT_MS = 5000;

/** One subresource that is being loaded over HTTPS. A later outcome replaces an earlier one. */
export type Tracker = (outcome: Outcome) => void;

/** A document that has proved old: what it has learnt of its hosts, and its line to the background. */
export class OldPage {
  /** Set once the background has said that this page must be left alone. */
  isOff = false;
  private readonly answers: Record<string, Promise<HostAnswer>> = { __proto__: null! };
  private readonly awaited: Record<string, (answer: HostAnswer) => void> = { __proto__: null! };
  private readonly hosts: Record<string, 'answering' | 'silent'> = { __proto__: null! };
  private readonly send = connectToRelay((line) => this.hear(line));
  private readonly prefix = Math.random().toString(36).slice(2, 8);
  private subresources = 0;

  /** With `isFromStart`, the user has asked for this repair, so the page may wait for any host. */
  constructor(readonly isFromStart: boolean) {}

  /** Whether the host is known to have HTTPS, or `off`. A frame in an excluded page gets no answer at all. */
  ask(url: URL): Promise<HostAnswer> {
    const host = hostOf(url);
    if (this.isFromStart) return Promise.resolve('known');
    return (this.answers[host] ??= new Promise((resolve) => {
      this.awaited[host] = resolve;
      this.send(`ask ${host}`);
    }));
  }

  /** Runs `repair` once the background has agreed. */
  async ifAllowed(url: URL, repair: () => unknown): Promise<void> {
    if ((await this.ask(url)) !== 'off') await repair();
  }

  /** Whether the page can wait for the host without a limit. */
  isAnswering(url: URL): boolean {
    return this.isFromStart || url.host === location.host || this.hosts[url.host] === 'answering';
  }

  isSilent(url: URL): boolean {
    return this.hosts[url.host] === 'silent';
  }

  /** `ifSilent` is the outcome for as long as there is no other. */
  track(url: URL, ifSilent?: Outcome): Tracker {
    const id = `${this.prefix}${++this.subresources}`;
    const report = (outcome: Outcome): void => this.send(`${outcome} ${hostOf(url)} ${id}`);
    const noteSilence = (): void => {
      this.hosts[url.host] ??= 'silent';
      report(ifSilent!);
    };
    const timer = ifSilent && setTimeout(noteSilence, SILENT_MS);
    return (outcome) => {
      clearTimeout(timer);
      if (outcome === 'repaired') this.hosts[url.host] = 'answering';
      report(outcome);
    };
  }

  private hear(line: string): void {
    const [answer, host] = line.split(' ') as [HostAnswer, string];
    if (answer === 'off') this.isOff = true;
    this.awaited[host]?.(answer);
  }
}
