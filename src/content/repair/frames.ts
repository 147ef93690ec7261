import { secureAddressOf } from './addresses.js';
import { afterLoad, nextLoadOf } from './loading.js';
import { WebSocket } from './natives.js';
import type { OldPage } from './page.js';

/** Frames, objects and embeds. Chromium gives no event when it blocks one, so they are looked for. */

type Embedder = HTMLIFrameElement | HTMLObjectElement | HTMLEmbedElement;

let blocksPlainRequests: boolean | undefined;

/**
 * A page whose CSP upgrades its requests has `http:` frames that work. Only a WebSocket tells at once whether they would
 * be blocked. Browsers refuse port 1, so this never makes a connection.
 */
export function isBlocking(): boolean {
  try {
    if (blocksPlainRequests === undefined) new WebSocket('ws://upshift.invalid:1/').close();
    return (blocksPlainRequests ??= false);
  } catch {
    return (blocksPlainRequests = true);
  }
}

const attributeOf = (element: Element): 'data' | 'src' => (element.localName === 'object' ? 'data' : 'src');

/** A script may have filled a blocked frame, or sent it elsewhere. */
function isEmpty(element: Embedder): boolean {
  if (!element.localName.endsWith('frame') || element.hasAttribute('sandbox')) return true;
  return (element as HTMLIFrameElement).contentDocument?.URL === 'about:blank';
}

/** The address that each is being repaired from. */
const underRepair = new WeakMap<Element, string>();

export function blockedFrames(): { element: Embedder; url: URL }[] {
  const elements = document.querySelectorAll<Embedder>('iframe:not([srcdoc]), frame, object, embed');
  return [...elements].flatMap((element) => {
    const url = secureAddressOf(element.getAttribute(attributeOf(element)) ?? '');
    if (!url || underRepair.get(element) === url.href) return [];
    // Once it has been repaired, the page may send it to another `http:` address.
    return (underRepair.has(element) || isEmpty(element)) && isBlocking() ? [{ element, url }] : [];
  });
}

export function repairFrames(page: OldPage): void {
  for (const { element, url } of blockedFrames()) {
    const address = element.getAttribute(attributeOf(element));
    underRepair.set(element, url.href);
    void page.ifAllowed(url, async () => {
      if (!page.isAnswering(url)) await afterLoad();
      if (element.getAttribute(attributeOf(element)) !== address) return;
      if (!page.isAnswering(url)) keepFromHoldingLoad(element);
      const report = page.track(url, element.hasAttribute('loading') ? undefined : 'failed');
      void nextLoadOf(element).then((hasLoaded) => report(hasLoaded ? 'repaired' : 'failed'));
      element.setAttribute(attributeOf(element), url.href);
      // Chromium loads an embed only when it is put into the page.
      if (element.localName === 'embed') element.replaceWith(element);
    });
  }
}

/** The page's `load` event does not wait for a lazy frame. */
function keepFromHoldingLoad(element: Embedder): void {
  if (element.localName !== 'iframe' || element.hasAttribute('loading') || document.readyState === 'complete') return;
  element.setAttribute('loading', 'lazy');
  document.addEventListener('readystatechange', () => element.removeAttribute('loading'), { once: true });
}
