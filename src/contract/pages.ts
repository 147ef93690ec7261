/** The addresses of the pages that the background opens. */
import type { Cause } from './views.js';

export const WARNING_PAGE = 'src/warning/index.html';
export const WELCOME_PAGE = 'src/welcome/index.html';
export const HOOK_PAGE = 'src/hook/index.html';
export const FAILURES = ['connection', 'tls', 'certificate', 'loop', 'hang'] as const;
export type Failure = (typeof FAILURES)[number];

/** The warning page's query string. */
export interface WarningQuery extends Cause {
  failure: Failure;
  /** The browser's own code or words. */
  detail: string;
  from: string;
  to: string;
  method: string;
  /** How many entries back in the tab's history the last page that worked lies. */
  steps: string;
  /** The form's tab, if the warning has one of its own. */
  formTab?: string;
}
