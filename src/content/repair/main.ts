import { REPAIR_FROM_START } from '../../contract/repair.js';
import { secureAddressOf } from './addresses.js';
import { blockedFonts, hasFailedFont, repairFonts } from './fonts.js';
import { blockedFrames, isBlocking, repairFrames } from './frames.js';
import { guardAgainstLateWrites, inlineModuleRepair, noteUncaughtError } from './later-scripts.js';
import { holdBack, takeOwnEvent } from './loading.js';
import { frameElement, MutationObserver, performance } from './natives.js';
import { OldPage } from './page.js';
import { watchScriptMakers } from './parser.js';
import { blockedSourcesOf, repairAttributes } from './pictures.js';
import { missedRequests, upgradeLaterRequests } from './requests.js';
import { repairScript } from './scripts.js';
import { blockedImportsIn, repairImports, repairStyle, sheetsThatMayImport } from './styles.js';

/*
 * Runs in the page's own world, in every HTTPS frame, before the page. It only listens until the browser has blocked a
 * subresource on a public `http:` address. The page has then proved old, and that subresource is loaded over HTTPS.
 */

let page: OldPage | undefined;
/** The pictures that the browser has upgraded by itself, in vain. They are no evidence, but an old page names them. */
const failedPictures: URL[] = [];

function oldPage(isFromStart = false): OldPage {
  if (page) return page;
  const made = new OldPage(isFromStart);
  page = made;
  watchScriptMakers();
  guardAgainstLateWrites();
  upgradeLaterRequests(made);
  // An element's `load` event does not reach the window.
  document.addEventListener('load', onElementLoad, true);
  const changes = { subtree: true, childList: true, attributeFilter: ['src', 'data'] };
  new MutationObserver(() => repairFrames(made)).observe(document, changes);
  repairFrames(made);
  void repairFonts(made);
  reportFailedPictures();
  return made;
}

function reportFailedPictures(): void {
  if (page) for (const url of failedPictures.splice(0)) page.track(url)('failed');
}

function onElementLoad(event: Event): void {
  if (takeOwnEvent(event)) return;
  const { sheet } = event.target as HTMLLinkElement;
  if (!sheet) return;
  repairImports(oldPage(), sheet);
  void repairFonts(oldPage());
}

function onScriptError(script: HTMLScriptElement, event: Event): void {
  const url = secureAddressOf(script.src);
  if (url) repairScript(oldPage(), script, url, event);
  else if (!script.src) inlineModuleRepair(script)?.(oldPage());
}

function onSheetError(element: HTMLLinkElement | HTMLStyleElement, event: Event): void {
  const link = element as HTMLLinkElement;
  const url = secureAddressOf(link.href ?? '');
  if (url && /stylesheet/i.test(link.rel)) return repairStyle(oldPage(), link, url, event);
  if (url && /preload|prefetch/i.test(link.rel))
    return repairAttributes(oldPage(), link, [{ element, attribute: 'href', text: url.href, url }]);
  if (blockedImportsIn(element.sheet).length > 0) repairImports(oldPage(), element.sheet);
}

function onPictureError(image: HTMLImageElement): void {
  const changes = blockedSourcesOf(image);
  if (changes.length > 0) return repairAttributes(oldPage(), image, changes);
  const url = secureAddressOf(image.src);
  if (url && failedPictures.length < 20) failedPictures.push(url);
  reportFailedPictures();
}

function onTrackError(element: HTMLTrackElement): void {
  const url = secureAddressOf(element.src);
  if (url) repairAttributes(oldPage(), element, [{ element, attribute: 'src', text: url.href, url }]);
}

function lookForFrames(): void {
  if (blockedFrames().length > 0) repairFrames(oldPage());
}

function lookForImports(): void {
  for (const sheet of sheetsThatMayImport())
    if (blockedImportsIn(sheet).length > 0 && isBlocking()) repairImports(oldPage(), sheet);
}

function onError(event: Event): void {
  if (!event.isTrusted || takeOwnEvent(event) || page?.isOff) return;
  const element = event.target as Element;
  // An element of SVG has the same name, and other properties.
  const name = element.namespaceURI === 'http://www.w3.org/1999/xhtml' ? element.localName : undefined;
  if (event.target === window) noteUncaughtError();
  else if (name === 'script') onScriptError(element as HTMLScriptElement, event);
  else if (name === 'link' || name === 'style') onSheetError(element as HTMLLinkElement, event);
  else if (name === 'img') onPictureError(element as HTMLImageElement);
  else if (name === 'track') onTrackError(element as HTMLTrackElement);
  else if (name === 'iframe' || name === 'frame' || name === 'object') lookForFrames();
}

function onParsed(event: Event): void {
  if (!event.isTrusted) return;
  holdBack(event);
  lookForFrames();
}

function onLoaded(event: Event): void {
  if (!event.isTrusted) return;
  holdBack(event);
  lookForFrames();
  lookForImports();
  if (hasFailedFont() && blockedFonts().length > 0 && isBlocking()) void repairFonts(oldPage());
  for (const url of missedRequests()) if (isBlocking()) oldPage().track(url)('missed');
}

/** The popup's "Repair and reload" leaves a mark for one reload of the page and of its own frames. */
function isAskedFromStart(): boolean {
  try {
    const { navigation } = window === top || frameElement ? top!.performance : performance;
    if (navigation.type !== navigation.TYPE_RELOAD || !sessionStorage.getItem(REPAIR_FROM_START)) return false;
    if (window === top) addEventListener('load', () => sessionStorage.removeItem(REPAIR_FROM_START));
    return true;
  } catch {
    // The page may have no storage.
    return false;
  }
}

addEventListener('error', onError, true);
addEventListener('DOMContentLoaded', onParsed, true);
addEventListener('load', onLoaded, true);
if (isAskedFromStart()) oldPage(true);
