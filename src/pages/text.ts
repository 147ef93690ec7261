import { toUnicode } from 'punycode';
import browser from 'webextension-polyfill';
import type { Cause, CommonView, RulesetView } from '../contract/views.js';

/** The build names the browser whose menus the help describes. */
declare const __HELP_FOR__: string;
export const BROWSER_NAME = __HELP_FOR__;

const LANGUAGE = browser.i18n.getMessage('language');
/** The browser's own variant of the language, so that Swiss German groups its digits as the Swiss do. */
export const LOCALE = [browser.i18n.getUILanguage()].find((own) => own.split('-')[0] === LANGUAGE) ?? LANGUAGE;

export function showNumber(value: number): string {
  return value.toLocaleString(LOCALE);
}

export function t(name: string, ...values: (string | number)[]): string {
  return browser.i18n.getMessage(
    name,
    values.map((value) => (typeof value === 'number' ? showNumber(value) : value)),
  );
}

/** For a message that has the forms `_one` and `_other`. */
export function plural(name: string, count: number): string {
  return t(`${name}_${new Intl.PluralRules(LOCALE).select(count) === 'one' ? 'one' : 'other'}`, count);
}

/** Message names cannot hold a hyphen. */
export const named = (prefix: string, kind: string): string => `${prefix}_${kind.replaceAll('-', '_')}`;

/** Fills in every element that names a message in `data-text` or `data-label`. */
export function translatePage(): void {
  document.documentElement.lang = LANGUAGE;
  for (const element of document.querySelectorAll<HTMLElement>('[data-text]'))
    element.textContent = t(element.dataset.text!);
  for (const element of document.querySelectorAll<HTMLElement>('[data-label]'))
    element.ariaLabel = t(element.dataset.label!);
}

/** An international name in its own script. The punycode stays beside it, as letters can look alike. */
export function showHost(host: string): string {
  try {
    const unicode = toUnicode(host);
    return unicode === host ? host : `${unicode} (${host})`;
  } catch {
    return host;
  }
}

export function showTime(milliseconds: number): string {
  return new Date(milliseconds).toLocaleString(LOCALE, { dateStyle: 'medium', timeStyle: 'short' });
}

export function showClock(milliseconds: number): string {
  return new Date(milliseconds).toLocaleTimeString(LOCALE, { timeStyle: 'short' });
}

export function showDay(milliseconds: number): string {
  return new Date(milliseconds).toLocaleDateString(LOCALE, { dateStyle: 'medium' });
}

function showMonth(month: string | undefined): string {
  return month ? new Date(month).toLocaleDateString(LOCALE, { month: 'long', year: 'numeric', timeZone: 'UTC' }) : '';
}

function showSize(bytes: number): string {
  const [unit, value] = bytes < 1e6 ? ['kilobyte', Math.ceil(bytes / 1e3)] : ['megabyte', Math.round(bytes / 1e5) / 10];
  return value.toLocaleString(LOCALE, { style: 'unit', unit });
}

export function showRules({ origin, date, rulesets, bytes }: CommonView['rules']): string {
  return [plural('rulesetCount', rulesets), showSize(bytes), t(`origin_${origin}`), showMonth(date)]
    .filter(Boolean)
    .join(' · ');
}

export function showSites({ hosts, bytes, month }: NonNullable<CommonView['rules']['sites']>): string {
  return [plural('siteCount', hosts), showSize(bytes), showMonth(month)].filter(Boolean).join(' · ');
}

/** In plain words. `showSource` names the ruleset or list too. */
export function showCause({ source, isOwn }: Cause): string {
  return t(isOwn ? 'causeOwn' : source === 'try' || source === 'https-only' ? 'causeGuess' : 'causeKnown');
}

export function showSource({ source, name }: Pick<Cause, 'source' | 'name'>): string {
  return t(named('cause', source), name);
}

/** Where a ruleset comes from, unless it is packaged, and why it is off. */
export function rulesetNote({ layer, channel, whyOff }: RulesetView): string {
  const origin = channel ? t('fromChannel', channel) : layer === 'user' ? t('yourRule') : '';
  const off = whyOff === undefined ? '' : whyOff === 'switched off' ? t('switchedOff') : t('offBecause', whyOff);
  return [origin, off].filter(Boolean).join(' · ');
}
