/** What the pages may ask of the background. */
import type { Asked } from '../core/navigation/events.js';
import type { Allowance } from '../core/policy/allowances.js';
import type { Decision, LayerStep } from '../core/policy/decision.js';
import type { Switches } from '../core/policy/layers.js';
import type { Level } from '../core/policy/levels.js';
import type { Lasts } from '../core/policy/consent.js';
import type { Ruleset } from '../core/rulesets/ruleset.js';
import type { ChannelInput, Flag, OptionsView, PopupView, QuestionView, UpdateOutcome } from './views.js';

/** Messages carry JSON only. */
export interface Upload {
  file: string;
  base64: string;
}

/** What importing a file would do, a line for each thing. Upshift's own file `replaces` what the user has. */
export interface ImportPreview {
  from: string;
  replaces?: string[];
  adds: string[];
  skips: string[];
  /** What in it lowers protection more than one would expect. */
  cautions?: string[];
}

/** The fields of a form whose sending failed. */
export type TypedFields = { name: string; value: string }[];

/** What a person typed for a load that failed. `address` is the one that was asked for, if it holds credentials. */
export interface LoadSecrets {
  fields: TypedFields;
  address?: string | undefined;
}

/** What a question is about. `tabId` is the tab whose load failed. */
export interface QuestionInput extends Asked {
  tabId: number;
  entry?: string | undefined;
  isForeign: boolean;
}

/** What takes a change back. The page that made the change keeps it. */
export interface Undo {
  add?: Allowance[] | undefined;
  remove?: Allowance[] | undefined;
  unread?: { entry: unknown; reason: string }[];
  addRule?: { position: number; ruleset: Ruleset };
  removeRule?: string | undefined;
  addChannel?: ChannelInput & { crossSite: boolean };
  /** What that channel had delivered, in its stored form. Its server may be out of reach. */
  releases?: unknown;
  switches?: Switches;
}

export interface Commands {
  popup(input: { tabId: number }): PopupView;
  options(input: object): OptionsView;
  /** Says that the question shows. The secrets are given once. */
  warning(input: QuestionInput & { isBeside: boolean }): LoadSecrets & QuestionView;
  /** For a question's page that is being reloaded. */
  keepSecrets(input: LoadSecrets & { tabId: number; from: string }): void;
  /** How the load may go on, if the question has been answered in another tab. */
  wayOn(input: QuestionInput): 'plain' | 'secure-first' | null;
  sayYes(input: QuestionInput & { lasts: Lasts; isForAnyTab: boolean }): void;
  /** Makes ready for the load to go on. A question in the load's own tab must then go back to its entry, or start it anew. */
  resume(input: QuestionInput & { over: 'http' | 'https'; isBeside: boolean }): { to: string; hasEntry: boolean };
  /** Leaves the question for the page with the link. `by-page`: the question's page must do that itself. */
  goBack(input: QuestionInput & { isRestored: boolean; skips: number }): 'done' | 'no-page' | 'by-page';
  /** Loads what was asked for before any upgrade. */
  reloadPage(input: { tabId: number }): void;
  /** Allows HTTP for the tab's page, and for its parts that failed. */
  useHttp(input: { tabId: number }): Undo;
  /** Whether `repair` may be offered for the tab's page. */
  mayRepair(input: { tabId: number }): boolean;
  /** Reloads the page, and has it repaired from its first byte. */
  repair(input: { tabId: number }): void;
  /** Where Chrome's hook sends this address; `null` if it takes no such address. */
  hook(input: { url: string; tabId: number }): string | null;
  explain(input: { url: string }): { decision: Decision; steps: (LayerStep & { channel?: string | undefined })[] };
  setFlag(input: { flag: Flag; value: boolean }): void;
  /** Turns Upshift off for an hour. The main switch ends that early. */
  pause(input: object): void;
  setLevel(input: { level: Level }): void;
  /** `sites` are as typed. Gives them as stored. */
  exclude(input: { sites: string[]; until: 'session' | 'always' }): string[];
  /** Gives the site the level "Known sites". */
  exemptSite(input: { site: string }): Undo;
  /** Allows HTTP for a host, on any port. `tabId` goes with the lifetime `tab`. */
  addException(input: { host: string; until: Lasts; tabId?: number }): Undo;
  editAllowances(input: Pick<Undo, 'add' | 'remove'>): Undo;
  removeAll(input: object): Undo;
  undo(input: Undo): void;
  /** `null` goes back to the ruleset's default. */
  switchRuleset(input: { layer: string; name: string; on: boolean | null }): Undo;
  alwaysUpgrade(input: { host: string }): Undo;
  resetStats(input: object): void;
  exportSettings(input: object): string;
  previewImport(input: Upload): ImportPreview;
  /** Upshift's own file replaces the settings; another upgrader's adds to them. */
  importSettings(input: Upload): void;
  /** As XML: one ruleset, or all of them. */
  exportRules(input: { name?: string }): string;
  saveRules(input: { text: string; replaces?: string | undefined }): { cautions: string[] };
  importRules(input: Upload): { added: number; problems: string[] };
  deleteRule(input: { name: string }): Undo;
  /** The names of the user's rules that match a search. */
  findRules(input: { text: string }): string[];
  addChannel(input: ChannelInput): UpdateOutcome;
  allowCrossSite(input: { id: string; allowed: boolean }): void;
  removeChannel(input: { id: string }): Undo;
  updateChannel(input: { id: string }): UpdateOutcome;
}

export type CommandName = keyof Commands;
export type Input<N extends CommandName> = Parameters<Commands[N]>[0];
export type Output<N extends CommandName> = ReturnType<Commands[N]>;

export interface Envelope<N extends CommandName = CommandName> {
  command: N;
  input: Input<N>;
  /** A browser may not tell the background which window a popup belongs to. */
  isPrivate: boolean;
}

export type Reply<N extends CommandName = CommandName> = { value: Output<N> } | { error: string };
