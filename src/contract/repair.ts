/*
 * How the repair, which runs in each page's own world, talks to the background. It has no extension API, so it passes
 * lines of text to the relay in the tab's top frame:
 *
 *   ask cdn.org              may this page be repaired, and is the host known to have HTTPS?
 *   known cdn.org            the answer, or `unknown cdn.org`, or `off cdn.org`
 *   repaired cdn.org 3       what has become of the frame's subresource number 3
 *
 * The page can read and forge all of them.
 */
export const TO_RELAY = 'upshift:to-relay';
export const FROM_RELAY = 'upshift:from-relay';

/** A key of `sessionStorage`, which is set for the one reload that the user asks to have repaired from its first byte. */
export const REPAIR_FROM_START = 'upshift:repair';

/** The name of the `Server-Timing` entry by which Firefox's pages learn that they are the answer to a form. */
export const FORM_ANSWER_MARK = 'upshift-form';

export type HostAnswer = 'known' | 'unknown' | 'off';

/** What the scripts in a page send to the background. `newlyRepaired` counts the repairs since the last report. */
export type PageMessage =
  | { kind: 'ask'; host: string }
  | { kind: 'report'; report: unknown; newlyRepaired: number }
  | { kind: 'form'; form: unknown }
  | { kind: 'stay-awake' };
