/** The whole contract between the pages and the background. */
import type { Decision, LayerStep, LeaveReason, RuleSource } from '../core/policy/decision.js';

export const FLAGS = ['enabled', 'siteList', 'httpsOnly', 'crossSite', 'mixedContent', 'secureCookies'] as const;
export type Flag = (typeof FLAGS)[number];

/** Where the packaged rules come from. The build fills it in. */
export interface RulesInfo {
  /** Changes whenever the rules do. */
  id: string;
  origin: 'eff' | 'starter' | 'custom';
  /** `YYYY-MM`, where it is known. */
  date?: string;
  sites?: { hosts: number; bytes: number; month?: string | undefined };
}

/** What upgraded a request: with a `name`, that of the ruleset or the channel. */
export interface Cause {
  source: RuleSource['kind'];
  name: string;
}

/** Plain HTTP for one host and its `www.` twin. */
export interface ExceptionView {
  host: string;
  /** A time in milliseconds, or how long else it lasts. */
  until: number | 'tab' | 'always';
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
  exceptions: ExceptionView[];
  /** Sites on which HTTPS-only mode is off. */
  httpsOnlyExempt: string[];
  /** What the administrator lets users add. */
  allows: { exceptions: boolean; exclusions: boolean };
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

/** Why a request stayed plain. `browser-limit`: a rule wants it upgraded, but this browser cannot for its type. */
export type PlainReason = LeaveReason | 'local' | 'browser-limit';

export interface PageView {
  /** The address that was asked for, before any upgrade. */
  requested: string;
  host: string;
  /** What the site's switch covers. */
  site: string;
  security: 'upgraded' | 'secure' | 'insecure' | 'failed' | 'error';
  cause?: Cause | undefined;
  /** Whether HTTPS-only mode spares the page. */
  isExempt: boolean;
  plain: [host: string, reason: PlainReason][];
  /** Hosts whose requests failed after an upgrade. */
  failed: string[];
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
  /** Whether its rules may lead to another site. */
  crossSite: boolean;
  /** `elsewhere` counts those that do. */
  rulesets?: { timestamp: number; count: number; withdrawn: number; elsewhere: number } | undefined;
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

/** What importing another upgrader's settings would do, a line for each thing. */
export interface ImportPreview {
  from: string;
  adds: string[];
  skips: string[];
}

/** The fields of a form whose sending failed. */
export type TypedFields = [name: string, value: string][];

export interface Commands {
  popup(input: { tabId: number }): PopupView;
  options(input: object): OptionsView;
  warning(input: { tabId: number }): { fields: TypedFields; allowsExceptions: boolean };
  /** Where Chrome's hook sends this address; `null` if it takes no such address. */
  hook(input: { url: string; tabId: number }): string | null;
  explain(input: { url: string }): { decision: Decision; steps: (LayerStep & { channel?: string | undefined })[] };
  setFlag(input: { flag: Flag; value: boolean }): void;
  /** `sites` are as typed. Gives them as stored. */
  exclude(input: { sites: string[]; until: 'session' | 'always' }): string[];
  removeExclusion(input: { site: string }): void;
  /** Removes every exclusion that covers the host. */
  includeHost(input: { host: string }): void;
  /** `days` are 30. */
  addException(input: { host: string } & ({ until: 'days' | 'always' } | { until: 'tab'; tabId: number })): void;
  removeException(input: { host: string }): void;
  setHttpsOnlyFor(input: { site: string; on: boolean }): void;
  /** `null` goes back to the ruleset's default. */
  switchRuleset(input: { layer: string; name: string; on: boolean | null }): void;
  alwaysUpgrade(input: { host: string }): void;
  resetStats(input: object): void;
  exportSettings(input: object): string;
  /** `null` for Upshift's own file. */
  previewImport(input: Upload): ImportPreview | null;
  /** Upshift's own file replaces the settings; another upgrader's adds to them. */
  importSettings(input: Upload): void;
  /** As XML: one ruleset, or all of them. */
  exportRules(input: { name?: string }): string;
  saveRules(input: { text: string; replaces?: string | undefined }): void;
  importRules(input: Upload): { added: number; problems: string[] };
  deleteRule(input: { name: string }): void;
  addChannel(input: ChannelInput): UpdateOutcome;
  allowCrossSite(input: { id: string; allowed: boolean }): void;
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
