import { secureAddressOf } from './addresses.js';
import { delayEvent, GRACE_MS, nextLoadOf, preload } from './loading.js';
import { Event, pause, resourceTimings } from './natives.js';
import type { OldPage } from './page.js';

/** An import that has been preloaded is in place by then. No event tells of that, or of its own imports. */
const IMPORT_MS = 200;

function listOf(sheet: CSSStyleSheet | null): Iterable<CSSRule> {
  try {
    return sheet!.cssRules;
  } catch {
    // Another origin's sheet cannot be read.
    return [];
  }
}

const rulesOf = (sheet: CSSStyleSheet | null): CSSRule[] => [...listOf(sheet)];

/** Imports stand first, so a large sheet is not read through. */
function importsIn(sheet: CSSStyleSheet | null): CSSImportRule[] {
  const imports: CSSImportRule[] = [];
  for (const rule of listOf(sheet)) {
    if (rule instanceof CSSImportRule) imports.push(rule, ...importsIn(rule.styleSheet));
    else if (!(rule instanceof CSSLayerStatementRule)) break;
  }
  return imports;
}

/** The top-level rules of a sheet and of those that it imports, as far as they can be read. */
export function rulesIn(sheet: CSSStyleSheet | null): CSSRule[] {
  return rulesOf(sheet).flatMap((rule) => (rule instanceof CSSImportRule ? [rule, ...rulesIn(rule.styleSheet)] : rule));
}

export function baseOf(rule: CSSRule): string {
  return rule.parentStyleSheet?.href ?? document.baseURI;
}

export function replaceRule(rule: CSSRule, text: string): void {
  const sheet = rule.parentStyleSheet;
  const position = rulesOf(sheet).indexOf(rule);
  if (position < 0) return;
  sheet!.deleteRule(position);
  sheet!.insertRule(text, position);
}

/** Takes the `error` event of a blocked style sheet. The element gets another, or a `load` event, once that is known. */
export function repairStyle(page: OldPage, link: HTMLLinkElement, url: URL, event: Event): void {
  event.stopImmediatePropagation();
  const repair = async (): Promise<unknown> => {
    if ((await page.ask(url)) === 'off') return link.dispatchEvent(new Event('error'));
    const failure = /alternate/i.test(link.rel) || link.media === 'print' ? 'failed' : 'missing';
    const report = page.track(url, failure);
    if (!(await preload(url, 'style', link))) {
      report(failure);
      return link.dispatchEvent(new Event('error'));
    }
    link.href = url.href;
    // A sheet with a blocked import gives an `error` too, and still applies.
    const applies = (await nextLoadOf(link)) || rulesOf(link.sheet).length > 0;
    return report(applies ? 'repaired' : failure);
  };
  delayEvent('load', repair(), GRACE_MS);
}

const seenImports = new WeakSet<CSSRule>();

export function blockedImportsIn(sheet: CSSStyleSheet | null): { rule: CSSImportRule; url: URL }[] {
  return importsIn(sheet).flatMap((rule) => {
    if (seenImports.has(rule)) return [];
    const url = secureAddressOf(rule.href, baseOf(rule));
    return url ? [{ rule, url }] : [];
  });
}

export function repairImports(page: OldPage, sheet: CSSStyleSheet | null): void {
  for (const { rule, url } of blockedImportsIn(sheet)) {
    seenImports.add(rule);
    const repair = async (): Promise<void> => {
      if ((await page.ask(url)) === 'off') return;
      const report = page.track(url, 'missing');
      if (!(await preload(url, 'style'))) return report('missing');
      replaceRule(
        rule,
        rule.cssText.replace(/url\(".*?"\)/, () => `url("${url.href}")`),
      );
      report('repaired');
      void pause(IMPORT_MS).then(() => repairImports(page, sheet));
    };
    delayEvent('load', repair(), GRACE_MS);
  }
}

/**
 * No `error` event tells of some blocked imports: in Chromium one inside another import, and in Firefox one in a `<style>` that
 * it has parsed before. Reading a sheet's rules makes Firefox copy it, so only those that may have imports are given.
 */
export function sheetsThatMayImport(): CSSStyleSheet[] {
  const hasImported = resourceTimings().some(
    ({ initiatorType, name }) => initiatorType === 'css' && /\.css\b/.test(name),
  );
  return [...document.styleSheets].filter(({ href, ownerNode }) =>
    href ? hasImported : ownerNode?.textContent?.includes('@import'),
  );
}
