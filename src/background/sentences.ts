import browser from 'webextension-polyfill';
import { UpshiftError } from '../core/errors.js';

/** A sentence in the user's language. */
export function message(name: string, values?: string | string[]): string {
  return browser.i18n.getMessage(name, values);
}

export function refusal(name: string, ...values: string[]): UpshiftError {
  return new UpshiftError(message(name, values));
}
