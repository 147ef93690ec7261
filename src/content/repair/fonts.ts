import { secureAddressesIn } from './addresses.js';
import { afterLoad } from './loading.js';
import type { OldPage } from './page.js';
import { baseOf, replaceRule, rulesIn } from './styles.js';

const FONT_ADDRESS = /(url\(["']?)([^"')]+)/g;

/** The `@font-face` rules with an `http:` source, each with its repaired text. */
export function blockedFonts(): { rule: CSSRule; text: string; url: URL }[] {
  const rules = [...document.styleSheets].flatMap(rulesIn).filter((rule) => rule instanceof CSSFontFaceRule);
  return rules.flatMap((rule) => {
    const secured = secureAddressesIn(rule.cssText, FONT_ADDRESS, baseOf(rule));
    return secured ? [{ rule, ...secured }] : [];
  });
}

export function hasFailedFont(): boolean {
  return [...document.fonts].some(({ status }) => status === 'error');
}

export async function repairFonts(page: OldPage): Promise<void> {
  await afterLoad();
  for (const { rule, text, url } of blockedFonts())
    void page.ifAllowed(url, () => {
      // The text must stay readable while a silent host is asked.
      replaceRule(rule, text.replace('{', '{ font-display: swap;'));
      void reportOn(page, rule as CSSFontFaceRule, url);
    });
}

/** A font that the page does not use is never fetched, and so is not reported. */
async function reportOn(page: OldPage, rule: CSSFontFaceRule, url: URL): Promise<void> {
  const unquoted = (family: string): string => family.replace(/["']/g, '');
  const family = unquoted(rule.style.getPropertyValue('font-family'));
  const hear = ({ type, fontfaces }: FontFaceSetLoadEvent): void => {
    if (!fontfaces.some((face) => unquoted(face.family) === family)) return;
    report(type === 'loadingdone' ? 'repaired' : 'failed');
  };
  const report = page.track(url);
  document.fonts.addEventListener('loadingdone', hear);
  document.fonts.addEventListener('loadingerror', hear);
}
