/** What the background gives its pages to show. */
import type { HostCount, PlainReason } from '../core/navigation/page-report.js';
import type { RuleSource } from '../core/policy/decision.js';

export const FLAGS = [
  'enabled',
  'siteList',
  'httpsOnly',
  'askBeforeHttp',
  'offersAllSites',
  'rememberSites',
  'showBadge',
  'crossSite',
  'mixedContent',
  'secureCookies',
] as const;
export type Flag = (typeof FLAGS)[number];

/** How much is upgraded, from least to most, and the flags that say so. */
export const LEVELS = {
  known: { httpsOnly: false, askBeforeHttp: false },
  all: { httpsOnly: false, askBeforeHttp: true },
  strict: { httpsOnly: true },
} satisfies Record<string, Partial<Record<Flag, boolean>>>;
export type Level = keyof typeof LEVELS;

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

/** Plain HTTP for one host and its `www.` twin. */
export interface ExceptionView {
  host: string;
  /** A time in milliseconds, or how long else it lasts. */
  until: number | 'tab' | 'always';
  renews?: boolean | undefined;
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
  level: Level;
  /** Those that the administrator leaves to choose from. */
  levels: Level[];
  /** `isTooWide`: it is an ending such as `com`, which earlier releases took. */
  excludedSites: { site: string; kind: 'always' | 'session' | 'managed'; isTooWide: boolean }[];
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
  isOnByDefault?: boolean;
}

export interface PageView {
  host: string;
  /** What the site's switch covers. */
  site: string;
  /** `guarded`: the browser upgraded it first, and Upshift would have stopped a fallback. */
  security: 'upgraded' | 'guarded' | 'secure' | 'insecure' | 'failed' | 'error';
  cause?: Cause | undefined;
  /** The host that was asked for, if the page is on another. */
  movedFrom?: string | undefined;
  /** Why the page itself is plain. */
  reason?: PlainReason | undefined;
  /** The host to allow HTTP for, where HTTPS was only a guess and may show an error or another site. */
  guessed?: string | undefined;
  /** Whether the site is one on which only known hosts are upgraded. */
  isExempt: boolean;
  plain: { host: string; reason: PlainReason; canAlwaysUpgrade: boolean }[];
  /** Hosts whose requests failed after an upgrade. */
  failed: string[];
  exclusion?: CommonView['excludedSites'][0] | undefined;
  canAlwaysUpgrade: boolean;
  rulesets: RulesetView[];
  upgraded: HostCount[];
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
