import { secureAddressesIn } from './addresses.js';
import { afterLoad, delayEvent, GRACE_MS, hasHad, nextLoadOf, preload, whenEnded } from './loading.js';
import { Event, pause, Promise } from './natives.js';
import { type OldPage, SILENT_MS, type Tracker } from './page.js';
import { wrap } from './wrap.js';

/** Scripts that the parser does not wait for. A copy runs once it has been fetched, and the first element gets its event. */

interface Circumstances {
  /** Whether the page has been told that the script failed. */
  hasHadError: boolean;
  /** Whether the code after it would have waited for it. */
  isAwaited: boolean;
  /** Set if the script has been asked for already. */
  fetched?: Promise<boolean> | undefined;
  report?: Tracker | undefined;
}

let uncaughtErrors = 0;
/** The end of the line of scripts that run in their order. */
let lastInOrder: Promise<unknown> = Promise.resolve();

/** Copies that were written for a parser that waits. They come too late to write, and would erase the page. */
const lateCopies = new WeakSet<object>();
let isInLateHandler = false;
let droppedWrites = 0;

export function noteUncaughtError(): void {
  uncaughtErrors++;
}

export function guardAgainstLateWrites(): void {
  for (const name of ['open', 'write', 'writeln'])
    wrap(Document.prototype, name, (call, args, target) => {
      const isLate = isInLateHandler || lateCopies.has(document.currentScript!);
      if (target !== document || !isLate) return call(args);
      droppedWrites++;
      return name === 'open' ? document : undefined;
    });
}

/** `jquery` for `/libs/jquery-1.8.2.min.js`. */
function libraryIn(address: string): string {
  const file = address.split(/[?#]/)[0]!.split('/').pop()!;
  return /^([a-z].*?)(?:[-.]v?\d[\d.]*)?(?:[-.]min)?\.js$/i.exec(file)?.[1] ?? address.replace(/^https?:/, '');
}

/** Many pages load their own copy of a library if the first has failed. Running it again would drop its plug-ins. */
function hasFallback(script: HTMLScriptElement, before: HTMLScriptElement[]): boolean {
  const library = libraryIn(script.src);
  return [...document.scripts].some(
    (other) => other.src.startsWith('https:') && !before.includes(other) && libraryIn(other.src) === library,
  );
}

function copyOf(script: HTMLScriptElement): HTMLScriptElement {
  // A clone would count as having run.
  const copy = document.createElement('script');
  for (const { name, value } of script.attributes) if (/^(?!on)[a-z][\w-]*$/.test(name)) copy.setAttribute(name, value);
  copy.nonce = script.nonce;
  copy.text = script.text;
  return copy;
}

function run(script: HTMLScriptElement, url: URL, hear: (hasRun: boolean) => void): Promise<void> {
  const copy = copyOf(script);
  copy.src = url.href;
  lateCopies.add(copy);
  return new Promise((resolve) => {
    // At once, as a module loader takes the next `load` event to be that of the module which has just been defined.
    whenEnded(copy, (hasRun) => {
      copy.remove();
      hear(hasRun);
      resolve();
    });
    if (script.isConnected) script.after(copy);
    else document.documentElement.append(copy);
  });
}

export async function repairLater(
  page: OldPage,
  script: HTMLScriptElement,
  url: URL,
  how: Circumstances,
): Promise<void> {
  const { isAwaited } = how;
  const scriptsBefore = [...document.scripts].filter((other) => !how.hasHadError || isBefore(other, script));
  const errorsBefore = uncaughtErrors;
  let { hasHadError } = how;
  const dispatch = (type: 'load' | 'error'): void => {
    if (type === 'error' && hasHadError) return;
    hasHadError = true;
    isInLateHandler = script.hasAttribute(`on${type}`);
    script.dispatchEvent(new Event(type));
    isInLateHandler = false;
  };

  const repair = async (turn: Promise<unknown> | undefined): Promise<void> => {
    if ((await page.ask(url)) === 'off') return dispatch('error');
    const failure = isAwaited ? 'missing' : 'failed';
    const report = how.report ?? page.track(url, failure);
    const hasCome = await (how.fetched ?? preload(url, 'script', script));
    await turn;
    if (hasHadError && hasFallback(script, scriptsBefore)) return report('failed');
    const droppedBefore = droppedWrites;
    const hasMissedItsTime = isAwaited && (uncaughtErrors > errorsBefore || hasHad('load'));
    const end = (hasRun: boolean): void => {
      dispatch(hasRun ? 'load' : 'error');
      const isLate = hasMissedItsTime || (isAwaited && droppedWrites > droppedBefore);
      report(!hasRun ? failure : isLate ? 'late' : 'repaired');
    };
    return hasCome ? run(script, url, end) : end(false);
  };

  const done = repair(script.async ? undefined : lastInOrder);
  // Neither a loader nor the next script in line waits for a silent host.
  const over = Promise.race([done, pause(SILENT_MS).then(() => dispatch('error'))]);
  if (!script.async) lastInOrder = over;
  delayEvent('load', done, GRACE_MS);
  if (!script.async && document.readyState === 'interactive') {
    const mayWait = page.ask(url).then((answer) => answer === 'known' || page.isAnswering(url));
    delayEvent(
      'DOMContentLoaded',
      mayWait.then((waits) => (waits ? done : undefined)),
      SILENT_MS,
    );
  }
}

function isBefore(one: Node, other: Node): boolean {
  return (one.compareDocumentPosition(other) & Node.DOCUMENT_POSITION_FOLLOWING) !== 0;
}

const IMPORTED_ADDRESS = /(\b(?:from|import)\s*["'])(http:[^"']+)/g;

/** An inline module whose import was blocked has not run. Gives its repair, if it has such an import. */
export function inlineModuleRepair(script: HTMLScriptElement): ((page: OldPage) => void) | undefined {
  const secured = script.type === 'module' ? secureAddressesIn(script.text, IMPORTED_ADDRESS) : undefined;
  if (!secured) return undefined;
  return (page) =>
    void page.ifAllowed(secured.url, async () => {
      await afterLoad();
      const copy = Object.assign(copyOf(script), { text: secured.text });
      // An inline module has an event only for a failure.
      void nextLoadOf(copy).then(() => page.track(secured.url)('failed'));
      script.after(copy);
    });
}
