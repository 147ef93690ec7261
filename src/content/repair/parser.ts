import { whenEnded } from './loading.js';
import { Blob, performance, resourceTimings, URL, writeMarkup } from './natives.js';
import { wrap } from './wrap.js';

/*
 * While the parser waits at a script, `document.write` puts markup right after it. At any other time it erases the
 * page. A script that a loader has added with `async = false` looks just like the parser's, so this tells them apart.
 */

/** The scripts that were there when the page proved old. Any later one that code has made is in `madeByCode`. */
let unwatched: HTMLScriptElement[] = [];
const madeByCode = new WeakSet<object>();

/** Code has two ways to make a script that is not `async`. */
export function watchScriptMakers(): void {
  unwatched = [...document.scripts];
  const property = Object.getOwnPropertyDescriptor(HTMLScriptElement.prototype, 'async')!;
  wrap(property, 'set', (call, args, script) => {
    madeByCode.add(script as object);
    return call(args);
  });
  Object.defineProperty(HTMLScriptElement.prototype, 'async', property);
  wrap(Range.prototype, 'createContextualFragment', (call, args) => {
    const fragment = call(args) as DocumentFragment;
    for (const script of fragment.querySelectorAll('script')) madeByCode.add(script);
    return fragment;
  });
}

function isLastNode(script: Node): boolean {
  if (script.parentNode === document.head && document.body) return false;
  // Other extensions put their elements after the body.
  for (let node = script; node.parentNode !== document.documentElement; node = node.parentNode!)
    if (node.nextSibling) return false;
  return true;
}

function mayBeLoader({ src, text }: HTMLScriptElement): boolean {
  return src !== '' || /async|createContextualFragment|eval|createElement/.test(text);
}

/** For a browser that does not tell. When in doubt, the answer is no. */
function seemsParsed(script: HTMLScriptElement): boolean {
  const hasHandlerByCode = (['onload', 'onerror'] as const).some((name) => script[name] && !script.hasAttribute(name));
  if (hasHandlerByCode || !isLastNode(script)) return false;
  if (!unwatched.some((other) => other !== script && mayBeLoader(other))) return true;
  // A loader's script stays last if the parser waits for the network, or works inside the element before it.
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  const before = script.previousSibling;
  const followsElement = before instanceof Element && !(before instanceof HTMLScriptElement && !mayBeLoader(before));
  return navigation!.encodedBodySize > 0 && !followsElement;
}

/** For a script whose `error` event is being dispatched. */
export function isParserWaitingAt(script: HTMLScriptElement): boolean {
  if (document.readyState !== 'loading' || script.async || script.defer || script.type === 'module') return false;
  if (!unwatched.includes(script)) return !madeByCode.has(script) && isLastNode(script);
  // Chromium's timing of the blocked request says whether it held up the page.
  const status = resourceTimings().findLast(({ name }) => name === script.src)?.renderBlockingStatus;
  if (status === undefined) return seemsParsed(script);
  return status === 'blocking' && !script.hasAttribute('blocking') && isLastNode(script);
}

/** Makes the parser wait for this script. Call it only while the parser waits at another. */
export function writeScript(script: HTMLScriptElement, nonce: string | undefined): HTMLScriptElement {
  if (nonce) script.setAttribute('nonce', nonce);
  // eslint-disable-next-line no-restricted-properties -- The browser's own serialiser escapes the attributes.
  const markup = script.outerHTML;
  const end = markup.lastIndexOf('</');
  // Given the whole tag at once, Chromium would read ahead in it and fetch a preloaded script again.
  writeMarkup(markup.slice(0, end));
  writeMarkup(markup.slice(end));
  const all = [...document.scripts];
  return all.findLast(({ src }) => src === script.src)!;
}

/**
 * Keeps the parser waiting until `work` is done, and then calls `resume` while it still waits. A real request could not
 * be given up, so the parser gets one empty script after another. If the page's CSP forbids those, `resume` gets nothing.
 */
export function holdParser<T>(work: Promise<T>, nonce: string | undefined, resume: (result?: T) => void): void {
  let done: { result: T } | undefined;
  void work.then((result) => (done = { result }));
  const writeEmptyScript = (): void => {
    // Chromium would take one that it has seen from its cache, and never find the time for anything else.
    const src = URL.createObjectURL(new Blob([], { type: 'text/javascript' }));
    const empty = writeScript(Object.assign(document.createElement('script'), { src }), nonce);
    whenEnded(empty, (hasLoaded) => {
      empty.remove();
      URL.revokeObjectURL(src);
      if (hasLoaded && !done) writeEmptyScript();
      else resume(done?.result);
    });
  };
  writeEmptyScript();
}
