import browser from 'webextension-polyfill';
import { type Findings, findingsIn, MAX_FINDINGS, type PageAnswer } from '../../core/mending/findings.js';

/** A page that is still loading after this time is looked at as it is. */
const LOAD_MS = 8000;
/** How long the look waits in a loaded page, in milliseconds: for its first scripts to act, and for later ones. */
const PATIENCE = { settle: 250, later: 2500 };
const NO_PATIENCE = { settle: 0, later: 0 };

/** Both functions that run in a page share this. The page's own scripts cannot see it. */
type Shared = typeof globalThis & { hasInput?: boolean; listening?: AbortController };

function noteInput(): void {
  const shared = globalThis as Shared;
  const { signal } = (shared.listening = new AbortController());
  for (const type of ['pointerdown', 'keydown', 'input'])
    addEventListener(type, () => (shared.hasInput = true), { capture: true, signal });
}

/** Runs in the page, so it can use nothing from outside itself. It only reads. */
async function inPage(patience: typeof PATIENCE, most: number, timesBlocked: boolean): Promise<PageAnswer | undefined> {
  const shared = globalThis as Shared;
  if (!/html/.test(document.contentType)) return undefined;
  const pause = (ms: number): Promise<unknown> => new Promise((resolve) => setTimeout(resolve, ms));

  const documentsIn = (top: Document): Document[] => {
    const frames = [...top.querySelectorAll<HTMLIFrameElement>('iframe, frame')].slice(0, 20);
    return [top, ...frames.flatMap(({ contentDocument }) => (contentDocument ? documentsIn(contentDocument) : []))];
  };
  const importsIn = (sheet: CSSStyleSheet | null, depth = 0): string[] => {
    try {
      const rules = [...sheet!.cssRules].slice(0, 50).filter((rule): rule is CSSImportRule => 'styleSheet' in rule);
      const deeper = (rule: CSSImportRule): string[] => (depth < 3 ? importsIn(rule.styleSheet, depth + 1) : []);
      return rules.flatMap((rule) => [new URL(rule.href, sheet!.href ?? document.baseURI).href, ...deeper(rule)]);
    } catch {
      // Another site's sheet cannot be read.
      return [];
    }
  };
  const isPlain = (url: string): boolean => url.startsWith('http://');
  const originsOf = (urls: string[]): string[] =>
    [...new Set(urls.filter(isPlain).map((url) => url.split('/', 3).join('/').slice(0, 300)))].slice(0, most);

  const scan = (): PageAnswer => {
    const documents = documentsIn(document);
    const all = <T extends Element>(selector: string): T[] =>
      documents.flatMap((one) => [...one.querySelectorAll<T>(selector)]);
    const timings = documents.flatMap(
      (one) => one.defaultView?.performance.getEntriesByType('resource') ?? [],
    ) as PerformanceResourceTiming[];
    // Where blocked parts have timings, an upgraded one has its new address. Frames and loopback keep theirs when they load.
    const wasSent = ({ name, initiatorType }: PerformanceResourceTiming): boolean =>
      !timesBlocked ||
      /^https:|^http:\/\/(?:localhost|127[\d.]+|\[::1\])[:/]/.test(name) ||
      initiatorType.endsWith('frame');
    const sent = new Set(timings.filter(wasSent).map(({ name }) => name.replace(/^https:/, 'http:')));
    const scripts = all<HTMLScriptElement>('script[src]:not([nomodule])').filter(({ type }) =>
      /^$|script|module/i.test(type),
    );
    const parts = [
      ...all<HTMLLinkElement>('link[rel~=stylesheet i][href]').map(({ href }) => href),
      ...[...scripts, ...all<HTMLIFrameElement>('iframe[src], frame[src]')].map(({ src }) => src),
      ...documents.flatMap((one) => [...one.styleSheets].flatMap((sheet) => importsIn(sheet))),
      ...timings.filter((one) => !wasSent(one) && one.initiatorType !== 'img').map(({ name }) => name),
    ].filter(isPlain);
    const pictures = all<HTMLImageElement>('img[src]');
    const isEdited = (field: HTMLInputElement): boolean =>
      field.value !== field.defaultValue && !/checkbox|radio/.test(field.type);
    const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
    return {
      address: location.href.slice(0, 2000),
      status: navigation?.responseStatus ?? 0,
      since: performance.timeOrigin,
      isTouched:
        shared.hasInput === true ||
        (navigator.userActivation.hasBeenActive && all<HTMLInputElement>('input, textarea').some(isEdited)),
      parts: originsOf(parts),
      sent: originsOf(parts.filter((url) => sent.has(url))),
      media: originsOf([
        ...[...pictures, ...all<HTMLMediaElement>('video[src], audio[src], source[src]')].map(({ src }) => src),
        ...timings.filter(wasSent).map(({ name }) => name),
      ]),
      brokenMedia: originsOf(pictures.filter((one) => one.complete && one.naturalWidth === 0).map(({ src }) => src)),
      // A field that is named `action` hides the form's own property.
      forms: originsOf(all('form[action]').map((form) => form.getAttribute('action')!.trim().toLowerCase())),
      links: originsOf(
        all<HTMLAnchorElement>('a[href]')
          .map(({ href }) => String(href))
          .filter((url) => /^http:\/\/[^/]*:\d+\//.test(url)),
      ),
    };
  };

  // Chromium holds back a page's `load` event until this function ends, so it waits only in a page that has had it.
  if (patience.settle > 0 && document.readyState === 'complete' && scan().status < 400) {
    await pause(patience.settle);
    if (scan().parts.length === 0) await pause(patience.later);
  }
  if (patience.settle > 0) shared.listening?.abort();
  return scan();
}

async function run(tabId: number, func: unknown, args: unknown[] = []): Promise<unknown> {
  const injection = { target: { tabId }, injectImmediately: true, func: func as () => unknown, args };
  return (await browser.scripting.executeScript(injection).catch(() => undefined))?.[0]?.result;
}

function whenLoaded(tabId: number): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      browser.tabs.onUpdated.removeListener(onUpdated);
      resolve();
    };
    const onUpdated = (id: number, { status }: { status?: string | undefined }): unknown =>
      id === tabId && status === 'complete' && end();
    const timer = setTimeout(end, LOAD_MS);
    browser.tabs.onUpdated.addListener(onUpdated);
    browser.tabs.get(tabId).then((tab) => onUpdated(tabId, tab), end);
  });
}

export async function statusOf(tabId: number): Promise<number | undefined> {
  const read = (): unknown =>
    (performance.getEntriesByType('navigation')[0] as PerformanceNavigationTiming).responseStatus;
  const status = await run(tabId, read);
  return Number.isInteger(status) ? (status as number) || undefined : undefined;
}

/** Undefined for a page that cannot be looked at, such as a PDF, a store's page or one that has gone. */
export async function lookAtOnce(tabId: number, timesBlocked: boolean): Promise<Findings | undefined> {
  return findingsIn(await run(tabId, inPage, [NO_PATIENCE, MAX_FINDINGS, timesBlocked]));
}

export async function lookOnceLoaded(
  tabId: number,
  timesBlocked: boolean,
  isStillThere: () => Promise<boolean>,
): Promise<Findings | undefined> {
  await Promise.all([run(tabId, noteInput), whenLoaded(tabId)]);
  return (await isStillThere())
    ? findingsIn(await run(tabId, inPage, [PATIENCE, MAX_FINDINGS, timesBlocked]))
    : undefined;
}
