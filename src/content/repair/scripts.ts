import { repairLater } from './later-scripts.js';
import { nextLoadOf, preload } from './loading.js';
import { Event, pause, Promise } from './natives.js';
import { type OldPage, SILENT_MS } from './page.js';
import { holdParser, isParserWaitingAt, writeScript } from './parser.js';

/** A background that sleeps answers in a fraction of this. */
const ANSWER_MS = 2000;

/** `write`: it keeps its place in the order. `later`: it must not hold up the page. `fail`: it stays blocked. */
type Plan = 'write' | 'later' | 'fail';

/** Takes the `error` event of a blocked script. */
export function repairScript(page: OldPage, script: HTMLScriptElement, url: URL, event: Event): void {
  if (isParserWaitingAt(script)) {
    event.stopImmediatePropagation();
    return repairInOrder(page, script, url);
  }
  // A handler in the markup may write a fallback, which it can do only now.
  const hasHadError = script.hasAttribute('onerror') && document.readyState === 'loading';
  if (!hasHadError) event.stopImmediatePropagation();
  const mayBeAwaited = document.readyState === 'loading' && !script.async && !script.onload;
  void repairLater(page, script, url, { hasHadError, isAwaited: mayBeAwaited });
}

function repairInOrder(page: OldPage, script: HTMLScriptElement, url: URL): void {
  let fetched: Promise<boolean> | undefined;
  let report: ReturnType<OldPage['track']> | undefined;

  const makePlan = async (): Promise<Plan> => {
    const answer = await Promise.race([page.ask(url), pause(ANSWER_MS)]);
    if (answer === 'off') return 'fail';
    if (answer === undefined) return 'later';
    if (page.isAnswering(url)) return 'write';
    if (answer === 'unknown' || page.isSilent(url) || isDecided) return 'later';
    report = page.track(url, 'missing');
    fetched = preload(url, 'script', script);
    const hasCome = await Promise.race([fetched, pause(SILENT_MS)]);
    if (hasCome === false) report('missing');
    return hasCome === undefined ? 'later' : hasCome ? 'write' : 'fail';
  };

  let isDecided = false;
  const carryOut = (plan: Plan = 'later'): void => {
    isDecided = true;
    if (plan === 'write') return writeCopy(script, url, report ?? page.track(url, 'missing'));
    // The parser still waits, so the page can react as it would have without Upshift.
    script.dispatchEvent(new Event('error'));
    if (plan === 'later') void repairLater(page, script, url, { hasHadError: true, isAwaited: true, fetched, report });
  };

  if (page.isFromStart) carryOut('write');
  else holdParser(makePlan(), script.nonce, carryOut);
}

function writeCopy(script: HTMLScriptElement, url: URL, report: ReturnType<OldPage['track']>): void {
  const copy = script.cloneNode(true) as HTMLScriptElement;
  copy.src = url.href;
  script.remove();
  void nextLoadOf(writeScript(copy, script.nonce)).then((hasLoaded) => report(hasLoaded ? 'repaired' : 'missing'));
}
