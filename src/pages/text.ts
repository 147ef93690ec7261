import { toUnicode } from 'punycode';
import browser from 'webextension-polyfill';
import type { CommonView, RulesetView } from './messages.js';

export function t(name: string, ...values: (string | number)[]): string {
  return browser.i18n.getMessage(
    name,
    values.map((value) => value.toLocaleString()),
  );
}

/** Fills in every element that names a message in `data-text` or `data-label`. */
export function translatePage(): void {
  document.documentElement.lang = t('language');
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
  return new Date(milliseconds).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

export function showRules({ origin, date, rulesets, bytes }: CommonView['rules']): string {
  const month = date
    ? new Date(date).toLocaleDateString(undefined, { month: 'long', year: 'numeric', timeZone: 'UTC' })
    : '';
  const size = bytes < 1e6 ? t('kilobytes', Math.ceil(bytes / 1e3)) : t('megabytes', Math.round(bytes / 1e5) / 10);
  return [t('rulesetCount', rulesets), size, t(`origin_${origin}`), month].filter(Boolean).join(' · ');
}

/** Where a ruleset comes from, unless it is packaged, and why it is off. */
export function rulesetNote({ layer, channel, whyOff }: RulesetView): string {
  const origin = channel ? t('fromChannel', channel) : layer === 'user' ? t('yourRule') : '';
  const off = whyOff === undefined ? '' : whyOff === 'switched off' ? t('switchedOff') : t('offBecause', whyOff);
  return [origin, off].filter(Boolean).join(' · ');
}
