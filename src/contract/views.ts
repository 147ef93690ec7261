/** What the background gives its pages to show. */
import type { HostCount, HttpReason } from '../core/navigation/page-report.js';
import type { Verdict } from '../core/navigation/verdict.js';
import type { Allowance } from '../core/policy/allowances.js';
import type { RuleSource } from '../core/policy/decision.js';
import type { Level } from '../core/policy/levels.js';

export const FLAGS = [
  'enabled',
  'repairPages',
  'siteList',
  'rememberSites',
  'showBadge',
  'crossSite',
  'mixedContent',
  'secureCookies',
] as const;
export type Flag = (typeof FLAGS)[number];

/** Where the packaged rules come from. The build fills it in. */
export interface RulesInfo {
  /** Changes whenever the rules do. */
  id: string;
  origin: 'eff' | 'starter' | 'custom';
  /** `YYYY-MM`, where it is known. */
  date?: string;
  sites?: { hosts: number; httpHosts: number; bytes: number; month?: string | undefined };
}

/** What upgraded a request: with a `name`, that of the ruleset or the channel. */
export interface Cause {
  source: RuleSource['kind'];
  name: string;
  /** Whether it is a rule of the user's. */
  isOwn: boolean;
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
  /** False in a private window, from which nothing is stored. */
  maySave: boolean;
  flags: Record<Flag, boolean>;
  locked: Flag[];
  pausedUntil?: number | undefined;
  level: Level;
  /** Those that the administrator leaves to choose from. */
  levels: Level[];
  /** All that may use HTTP. `isTooWide`: its host is an ending such as `com`, which earlier releases took. */
  allowances: (Allowance & { isTooWide?: boolean })[];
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
  isOnByDefault?: boolean;
}

export interface PageView {
  host: string;
  /** What the site's switch covers. */
  site: string;
  verdict: Verdict;
  errorStatus?: number | undefined;
  cause?: Cause | undefined;
  /** The host that was asked for, if the page is on another. */
  movedFrom?: string | undefined;
  /** Why the page itself would be left on HTTP now, and why it was when it loaded. */
  reason?: HttpReason | undefined;
  reasonAtLoad?: HttpReason | undefined;
  /** Whether HTTP for the page could help. */
  offersHttp: boolean;
  /** How many subresources were repaired, and whether the page made requests before the repair began. */
  repaired: number;
  hasMissedRequests: boolean;
  /** Those that are about the page's address. */
  allowances: Allowance[];
  plain: { host: string; reason: HttpReason; canAlwaysUpgrade: boolean; allowances: Allowance[] }[];
  /** Hosts whose requests failed over HTTPS, and those of them that the page cannot do without. */
  failed: string[];
  missing: string[];
  canAlwaysUpgrade: boolean;
  rulesets: RulesetView[];
  upgraded: HostCount[];
}

export interface PopupView extends CommonView {
  tabCount: number;
  /** Missing on the browser's own pages. */
  page?: PageView | undefined;
}

export interface QuestionView {
  allowsExceptions: boolean;
  /** The administrator's line. */
  helpText: string;
  isStrict: boolean;
  /** Above 0 if "Go back" has just led here again: so many pages before this one redirect. */
  pagesToSkip: number;
}

export interface ChannelInput {
  name: string;
  url: string;
  /** An RSA public key, JWK or PEM. */
  key: string;
  /** A pattern on the request URL; empty for all. */
  scope: string;
}

/** How the last check for an update ended. */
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
  /** How many stored allowances make no sense. */
  unreadCount: number;
  /** The administrator's keys that are in force, each with its value. */
  policy: [key: string, value: string][];
  /** Whether some rules can cover only navigations in this browser. */
  hasHook: boolean;
}
