import type { LeaveReason } from '../policy/decision.js';
import type { Asked, PageEffect } from './events.js';
import type { NetworkError } from './failure.js';
import type { Load } from './load.js';
import { NO_ROUNDS, type Rounds } from './loops.js';

/** The states of a tab's page load. `docs/architecture.md` draws them, and `page-load.ts` has a function for each. */
export type Phase =
  | { name: 'idle' }
  /** The policy leaves the load alone, and notes how it ends. */
  | { name: 'http'; address: string; method: string; reason?: LeaveReason | undefined }
  /** No rule has seen the request yet. Chrome first tries HTTPS by itself. */
  | { name: 'starting'; load: Load }
  | { name: 'browser-asking'; load: Load }
  | { name: 'waiting'; load: Load }
  /** The request has failed, and the browser's error page is on its way. */
  | { name: 'failing'; load: Load; error: NetworkError; address: string; until: number }
  | { name: 'shown'; load: Load }
  /** It has ended in a way that HTTP cannot mend. The tab remembers it, as a reload may fail in another way. */
  | { name: 'stopped'; load: Load }
  /** `unshown` is set until the question's page shows for good, and is what it takes to open that page. */
  | { name: 'asked'; question: Asked; unshown?: { load: Load; detail: string } }
  | { name: 'falling-back'; load: Load };

export interface Navigation {
  phase: Phase;
  /** When to read the tab, if no event has ended the phase by then. */
  deadline?: number | undefined;
  /** When the newest load or question began. An event from before that is about an older one. */
  startedAt: number;
  rounds: Rounds;
  /** When a person last started an upgraded load, as far as anything listened. */
  clickedAt?: number;
}

export interface Outcome {
  state: Navigation;
  effects: PageEffect[];
}

export const IDLE: Navigation = { phase: { name: 'idle' }, startedAt: 0, rounds: NO_ROUNDS };

/** Whether the phase waits for news of its tab, and so needs the listeners that hear of secure pages. */
export function isUnderWay({ phase }: Navigation): boolean {
  return !['idle', 'shown', 'stopped', 'asked'].includes(phase.name);
}
