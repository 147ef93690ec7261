import { FROM_RELAY, type HostAnswer, type PageMessage, TO_RELAY } from '../contract/repair.js';
import { isHostName, MAX_SUBRESOURCES, type Outcome, OUTCOMES } from '../core/repair/report.js';
import { sendToBackground } from './send.js';

/** Runs in the extension's world, in the top frame. It passes on what the repair in each frame asks and reports. */

/** Reports come in bursts. The pause between two grows, so that a page cannot keep the background busy. */
const FIRST_PAUSE_MS = 100;
const PAUSE_GROWTH = 1.3;

const answers = new Map<string, Promise<HostAnswer>>();
const subresources = new Map<string, { outcome: Outcome; host: string; isCounted: boolean }>();
let pause = FIRST_PAUSE_MS;
let isReportDue = false;

function answerFor(host: string): Promise<HostAnswer> {
  if (!answers.has(host) && answers.size < MAX_SUBRESOURCES)
    answers.set(
      host,
      sendToBackground<HostAnswer>({ kind: 'ask', host } satisfies PageMessage).then((answer) => answer ?? 'off'),
    );
  return answers.get(host) ?? Promise.resolve('unknown');
}

function report(): void {
  const all = [...subresources.values()];
  const hostsWith = (wanted: Outcome): string[] =>
    all.filter(({ outcome }) => outcome === wanted).map(({ host }) => host);
  const fresh = all.filter(({ outcome, isCounted }) => (outcome === 'repaired' || outcome === 'late') && !isCounted);
  for (const subresource of fresh) subresource.isCounted = true;
  const hosts = Object.fromEntries(OUTCOMES.map((outcome) => [outcome, hostsWith(outcome)]));
  void sendToBackground({ kind: 'report', report: hosts, newlyRepaired: fresh.length } satisfies PageMessage);
}

function reportSoon(): void {
  if (isReportDue) return;
  isReportDue = true;
  setTimeout(() => {
    isReportDue = false;
    report();
  }, pause);
  pause *= PAUSE_GROWTH;
}

function note(id: string, outcome: Outcome, host: string): void {
  const earlier = subresources.get(id);
  if (earlier ? earlier.outcome === outcome : subresources.size >= MAX_SUBRESOURCES) return;
  subresources.set(id, { outcome, host, isCounted: earlier?.isCounted ?? false });
  reportSoon();
}

/** A frame of another origin is mostly a widget, which the page can do without. */
const IN_FOREIGN_FRAME: Partial<Record<Outcome, Outcome>> = { missing: 'failed', late: 'repaired', missed: 'failed' };

function hear(line: unknown, isForeign: boolean, reply: (line: string) => void): void {
  if (typeof line !== 'string' || line.length > 300) return;
  const [word, host, id = ''] = line.split(' ');
  if (!isHostName(host)) return;
  if (word === 'ask') void answerFor(host).then((answer) => reply(`${answer} ${host}`));
  const outcome = OUTCOMES.find((known) => known === word);
  if (outcome) note(id, (isForeign && IN_FOREIGN_FRAME[outcome]) || outcome, host);
}

addEventListener(TO_RELAY, (event) =>
  hear((event as CustomEvent).detail, false, (detail) => dispatchEvent(new CustomEvent(FROM_RELAY, { detail }))),
);
addEventListener(
  'message',
  (event) => {
    // The ports are looked at first, as reading the data of each of the page's own messages would copy it.
    const port = event.ports[0];
    if (!port || event.data !== TO_RELAY) return;
    event.stopImmediatePropagation();
    port.onmessage = ({ data }) => hear(data, true, (line) => port.postMessage(line));
  },
  true,
);
// A page that Back has restored has lost its icon.
addEventListener('pageshow', ({ persisted }) => persisted && subresources.size > 0 && report());
