/** The addresses of the pages that the background opens. */
import type { Failure } from '../core/navigation/events.js';
import type { Cause } from './views.js';

export const WARNING_PAGE = 'src/warning/index.html';
export const OPTIONS_PAGE = 'src/options/index.html';
export const HELP_PAGE = 'src/help/index.html';
export const WELCOME_PAGE = 'src/welcome/index.html';
export const HOOK_PAGE = 'src/hook/index.html';

/** The warning page's query string. */
export interface WarningQuery extends Omit<Cause, 'isOwn'> {
  failure: Failure;
  /** The browser's own code or words. */
  detail: string;
  from: string;
  /** The address that failed last, and any that failed before it, with spaces between them. */
  to: string;
  earlier?: string;
  /** Set if the ruleset is the user's own. */
  own?: string;
  /** Set if nothing says that the host has HTTPS. */
  unknown?: string;
  method: string;
  /** A form's warning has a tab of its own. These are the tab whose load failed, and the one with the form. */
  failedTab?: string;
  formTab?: string;
}
