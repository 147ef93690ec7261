import type { PageReport } from '../navigation/page-report.js';
import { IDLE, type Navigation } from '../navigation/phases.js';
import type { KeptForm } from './forms.js';

/** All that Upshift knows of one tab, and keeps through a sleep of the background. */
export interface TabState {
  navigation: Navigation;
  /** Rises with each change of `navigation`. An effect's answer that names an earlier one is about a load that is over. */
  revision: number;
  /** Of the last few documents, as Back can bring one to life again. The one that changed last comes last. */
  reports: { document: string; report: PageReport }[];
  /** The status of the latest secure answer, until its page shows. */
  status?: { address: string; status: number } | undefined;
  /** The latest answer over HTTP, which may turn out to be only a redirect to another site. */
  httpAnswer?: { address: string; time: number } | undefined;
  /** What was typed in the form that is being sent. */
  form?: KeptForm | undefined;
  /** The question that the user has just left by "Go back", and how many redirecting pages that skipped. */
  wentBack?: { origin: string; skips: number; time: number } | undefined;
  /** When the tab asked for an address that is there to bring up a network's sign-in page. */
  probedAt?: number | undefined;
}

export const NEW_TAB: TabState = { navigation: IDLE, revision: 0, reports: [] };

/** When to read the tab again, if no event has come by then. */
export function deadlineOf({ navigation, form }: TabState): number {
  return Math.min(navigation.deadline ?? Infinity, form?.until ?? Infinity);
}
