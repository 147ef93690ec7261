/** The addresses of the pages that the background opens. */
import type { Failure } from '../core/navigation/failure.js';
import type { Cause } from './views.js';

export const WARNING_PAGE = 'src/warning/index.html';
export const OPTIONS_PAGE = 'src/options/index.html';
export const HELP_PAGE = 'src/help/index.html';
export const WELCOME_PAGE = 'src/welcome/index.html';
export const HOOK_PAGE = 'src/hook/index.html';

/** A message of the background's, which an options page answers only if the user has typed something that is not saved. */
export const ASK_FOR_DRAFT = 'has-draft';

/** The warning page's query string. */
export interface WarningQuery extends Omit<Cause, 'isOwn'> {
  failure: Failure;
  /** The browser's own code or words. */
  detail: string;
  from: string;
  /** The address that failed last, and any that failed before it, with spaces between them. */
  to: string;
  earlier?: string;
  /** The address of the load's entry in the history, which lies just before the question's. */
  entry?: string;
  /** Set if the load must not count as the user's own. */
  foreign?: string;
  /** In place of all the rest: an address at which the page starts a load anew, with no question. */
  go?: string;
  /** Set if the ruleset is one that "Always use HTTPS" made. */
  own?: string;
  /** Set if nothing says that the host has HTTPS. */
  unknown?: string;
  /** Set if the address is most likely that of a network's sign-in page. */
  signIn?: string;
  method: string;
  /** A question in a tab of its own names the tab whose load failed, and any tab that shows the form. */
  failedTab?: string;
  formTab?: string;
}

/** The files of the build that run in web pages. */
export const CONTENT_SCRIPTS = { repair: 'repair.js', relay: 'relay.js', forms: 'forms.js' };
