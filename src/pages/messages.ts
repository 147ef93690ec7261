/** The whole contract between the pages and the background. */
import type { Decision, LayerStep, RuleSource } from '../core/policy/policy.js';

export const FLAGS = ['enabled', 'httpsOnly', 'crossSite', 'mixedContent', 'secureCookies'] as const;
export type Flag = (typeof FLAGS)[number];

/** Where the packaged rules come from. The build fills it in. */
export interface RulesInfo {
  /** Changes whenever the rules do. */
  id: string;
  origin: 'eff' | 'starter' | 'custom';
  /** `YYYY-MM`, where it is known. */
  date?: string;
}

export interface StatsView {
  total: number;
  /** The last 30 days, today last. */
  days: [day: string, count: number][];
  sites: number;
  topSites: [site: string, count: number][];
}

/** What every page shows. */
export interface CommonView {
  flags: Record<Flag, boolean>;
  locked: Flag[];
  exclusions: { site: string; kind: 'always' | 'session' | 'managed' }[];
  /** Faults that the user should know of. */
  problems: string[];
  stats: StatsView;
  rules: RulesInfo & { rulesets: number; bytes: number };
}

export interface RulesetView {
  layer: string;
  /** The name of the channel that it comes from. */
  channel?: string | undefined;
  name: string;
  whyOff?: string | undefined;
}

export interface PageView {
  /** The address that was asked for, before any upgrade. */
  requested: string;
  host: string;
  /** What "turn off for this site" excludes. */
  site: string;
  security: 'upgraded' | 'secure' | 'insecure' | 'failed';
  exclusion?: CommonView['exclusions'][0] | undefined;
  canAlwaysUpgrade: boolean;
  rulesets: RulesetView[];
  upgraded: [host: string, count: number][];
}

export interface PopupView extends CommonView {
  tabCount: number;
  /** Missing on the browser's own pages. */
  page?: PageView | undefined;
}

export interface ChannelInput {
  name: string;
  url: string;
  /** An RSA public key, JWK or PEM. */
  key: string;
  /** A pattern on the request URL; empty for all. */
  scope: string;
}

/** How the last look for an update ended. */
export type UpdateOutcome = { time: number } & (
  { kind: 'updated' | 'current'; skipped?: string | undefined } | { kind: 'failed'; reason: string }
);

export interface ChannelView extends Omit<ChannelInput, 'key'> {
  id: string;
  managed: boolean;
  rulesets?: { timestamp: number; count: number } | undefined;
  bloom?: { timestamp: number } | undefined;
  outcome?: UpdateOutcome | undefined;
}

export interface OptionsView extends CommonView {
  userRules: { name: string; targets: string[]; targetCount: number }[];
  switched: RulesetView[];
  channels: ChannelView[];
  /** Whether some rules can cover only navigations in this browser. */
  hasHook: boolean;
}

/** Messages carry JSON only. */
export interface Upload {
  file: string;
  base64: string;
}

export interface Commands {
  popup(input: { tabId: number }): PopupView;
  options(input: object): OptionsView;
  explain(input: { url: string }): { decision: Decision; steps: LayerStep[] };
  setFlag(input: { flag: Flag; value: boolean }): void;
  /** `sites` are as typed. Gives them as stored. */
  exclude(input: { sites: string[]; until: 'session' | 'always' }): string[];
  removeExclusion(input: { site: string }): void;
  /** Removes every exclusion that covers the host. */
  includeHost(input: { host: string }): void;
  /** `null` goes back to the ruleset's default. */
  switchRuleset(input: { layer: string; name: string; on: boolean | null }): void;
  alwaysUpgrade(input: { host: string }): void;
  resetStats(input: object): void;
  exportSettings(input: object): string;
  importSettings(input: Upload): void;
  /** As XML: one ruleset, or all of them. */
  exportRules(input: { name?: string }): string;
  saveRules(input: { text: string; replaces?: string | undefined }): void;
  importRules(input: Upload): { added: number; problems: string[] };
  deleteRule(input: { name: string }): void;
  addChannel(input: ChannelInput): UpdateOutcome;
  removeChannel(input: { id: string }): void;
  updateChannel(input: { id: string }): UpdateOutcome;
}

export type CommandName = keyof Commands;
export type Input<N extends CommandName> = Parameters<Commands[N]>[0];
export type Output<N extends CommandName> = ReturnType<Commands[N]>;

export interface Envelope<N extends CommandName = CommandName> {
  command: N;
  input: Input<N>;
  /** Firefox does not tell the background which window a popup belongs to. */
  isPrivate: boolean;
}

export type Reply<N extends CommandName = CommandName> = { value: Output<N> } | { error: string };

export const WARNING_PAGE = 'src/warning/index.html';
export const FAILURES = ['connection', 'tls', 'certificate', 'loop'] as const;
export type Failure = (typeof FAILURES)[number];

/** The warning page's query string. */
export interface WarningQuery {
  failure: Failure;
  /** The browser's own code or words. */
  detail: string;
  from: string;
  to: string;
  source: RuleSource['kind'];
  /** The name of the ruleset or channel. */
  name: string;
  /** The last page that worked, or empty. */
  back: string;
}
