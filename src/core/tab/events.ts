import type { Arrival, PageEffect, PageEvent } from '../navigation/events.js';
import type { Load } from '../navigation/load.js';
import type { PageReport } from '../navigation/page-report.js';
import type { Upgrade } from '../navigation/upgrade.js';
import type { HttpAnswer } from '../policy/consent.js';
import type { SentForm } from './forms.js';

/** What happens in a tab, and what Upshift does about it. Those that concern only its load are in `navigation/events.ts`. */

export type TabEvent =
  | (PageEvent & {
      /** Set in an effect's answer: the revision of the state that caused the effect. */
      revision?: number;
    })
  | ({ time: number } & (
      | /** A server has answered a page load, over HTTP or over HTTPS. */
        { kind: 'http-answer'; answer: HttpAnswer }
      | { kind: 'https-answer'; address: string; status: number }
      /** The page at `initiator` sends the tab on. */
      | { kind: 'sent-on'; initiator: string; address: string }
      /** The answer to the effect `arrived`. `document` is missing if the tab has moved on. */
      | {
          kind: 'page-read';
          address: string;
          method: string;
          arrival?: Arrival | undefined;
          status?: number | undefined;
          document?: string | undefined;
        }
      /** Something has become known of a document's requests. */
      | { kind: 'noted'; document: string; change(report: PageReport): unknown; isUrgent?: boolean }
      /** Without a form, the question's page has taken the text. */
      | { kind: 'form'; form?: SentForm }
      | { kind: 'deadline' }
      | { kind: 'going-back'; origin: string; skips: number }
      /** The user's consent lets the load go on over HTTP, and no page of Upshift's is there to resume it. */
      | { kind: 'may-use-http'; load: Load; bypassCache?: boolean }
    ));

export type TabEffect =
  | (PageEffect & {
      /** The status of the page, where it has been heard. */
      status?: number | undefined;
      /** For `ask`: whether the address is most likely that of a network's sign-in page. */
      isSignIn?: boolean;
    })
  /** Resumes the load at the `http:` address that was asked for. */
  | { kind: 'go-over-http'; load: Load; bypassCache: boolean }
  | { kind: 'end-redirect' | 'forget-password' }
  | { kind: 'repaint'; isUrgent: boolean }
  | { kind: 'count-page'; host: string }
  /** Takes the text of a form that another tab has sent to this one. */
  | { kind: 'find-form'; action: string }
  /** Chrome's own question shows, or has gone. `sent` is the page that the tab then asks for over HTTP. */
  | { kind: 'browser-asks'; upgrade: Upgrade }
  | { kind: 'browser-has-asked'; sent?: { address: string; method: string } | undefined }
  /** What HTTP and HTTPS have shown of a host that the user has allowed. */
  | { kind: 'check-consent'; answer: HttpAnswer }
  | { kind: 'was-redirect'; address: string; since: number }
  | { kind: 'https-worked'; upgrade: Upgrade };
