/** What the pages may ask of the background. */
import type { Decision, LayerStep } from '../core/policy/decision.js';
import type { ChannelInput, Flag, Level, OptionsView, PopupView, UpdateOutcome } from './views.js';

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
}

/** The fields of a form whose sending failed. */
export type TypedFields = { name: string; value: string }[];

/** What a person typed for a load that failed. `address` is the one that was asked for, if it holds credentials. */
export interface LoadSecrets {
  fields: TypedFields;
  address?: string | undefined;
}

export interface Commands {
  popup(input: { tabId: number }): PopupView;
  options(input: object): OptionsView;
  /** Says that the tab's warning shows. The secrets are given once. */
  warning(input: { tabId: number }): LoadSecrets & { allowsExceptions: boolean };
  /** Loads an address in the warning's place. False if the page must do that itself. */
  leaveWarning(input: { tabId: number; url: string }): boolean;
  /** Loads what was asked for before any upgrade. */
  reloadPage(input: { tabId: number }): void;
  /** Where Chrome's hook sends this address; `null` if it takes no such address. */
  hook(input: { url: string; tabId: number }): string | null;
  explain(input: { url: string }): { decision: Decision; steps: (LayerStep & { channel?: string | undefined })[] };
  setFlag(input: { flag: Flag; value: boolean }): void;
  setLevel(input: { level: Level }): void;
  /** `sites` are as typed. Gives them as stored. */
  exclude(input: { sites: string[]; until: 'session' | 'always' }): string[];
  removeExclusion(input: { site: string }): void;
  /** Removes every exclusion that covers the host. */
  includeHost(input: { host: string }): void;
  /** `days` are 30. `unused` is until the host has not been visited for so long. */
  addException(
    input: { host: string } & ({ until: 'days' | 'unused' | 'always' } | { until: 'tab'; tabId: number }),
  ): void;
  removeException(input: { host: string }): void;
  setHttpsOnlyFor(input: { site: string; on: boolean }): void;
  /** `null` goes back to the ruleset's default. */
  switchRuleset(input: { layer: string; name: string; on: boolean | null }): void;
  alwaysUpgrade(input: { host: string }): void;
  resetStats(input: object): void;
  exportSettings(input: object): string;
  previewImport(input: Upload): ImportPreview;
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
  /** A browser may not tell the background which window a popup belongs to. */
  isPrivate: boolean;
}

export type Reply<N extends CommandName = CommandName> = { value: Output<N> } | { error: string };
