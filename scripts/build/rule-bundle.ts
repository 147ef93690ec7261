import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import { say, step } from '../../src/cli/output.js';
import { showReading } from '../../src/cli/rules.js';
import { packagePlanned, planPackaged } from '../../src/core/dnr/compile.js';
import type { DnrIndex } from '../../src/core/dnr/emit/static-files.js';
import type { NumberedRule } from '../../src/core/dnr/rule.js';
import { encodeRulesets } from '../../src/core/engine/engine.js';
import { at } from '../../src/core/errors.js';
import type { Ruleset } from '../../src/core/rulesets/ruleset.js';
import { hostsOf } from '../../src/core/sites/encode.js';
import { digestOf, EFF, STARTER_RULES } from '../../src/node/eff.js';
import { loadSites } from '../../src/node/sites.js';
import { filesOf } from '../../src/node/source-files.js';
import { rulesetsOf } from '../../src/node/sources.js';
import type { RulesInfo } from '../../src/contract/views.js';

/** The rules and the site list in the forms that the extensions carry. */
export interface RuleBundle {
  info: RulesInfo;
  engine: Uint8Array;
  /** The list's filter. */
  sites?: Uint8Array | undefined;
  /** Chrome's rules for when the list is off, and for when it is on. */
  indexes: { unlisted: DnrIndex; listed?: DnrIndex };
  files: Map<string, NumberedRule[]>;
}

/** When the starter set was last revised. */
const STARTER_DATE = '2026-12';

function chromeRules(rulesets: Ruleset[], hosts: string[] | undefined): Pick<RuleBundle, 'indexes' | 'files'> {
  const planned = planPackaged(rulesets);
  const { index: unlisted, files } = packagePlanned(planned);
  if (!hosts) return { indexes: { unlisted }, files };
  const listed = packagePlanned(planned, undefined, hosts);
  const renamed = (id: string): string => id.replace(/^rules-/, 'listed-');
  for (const [id, rules] of listed.files) files.set(renamed(id), rules);
  const ids = listed.index.rulesets.map(({ id, mask }) => ({ id: renamed(id), mask }));
  return { indexes: { unlisted, listed: { ...listed.index, rulesets: ids } }, files };
}

export async function bundleRules(source: string, sitesPath?: string): Promise<RuleBundle> {
  const list = sitesPath === undefined ? undefined : await loadSites(sitesPath, step);
  const files = await filesOf(source);
  const rulesets = rulesetsOf(source, files, { onProblem: ({ message }) => say(message), onProgress: showReading });
  step('Compiling the rules');
  const [engine, sites] = [encodeRulesets(rulesets), list?.encodeFilter()];
  const chrome = chromeRules(rulesets, list && at({ file: sitesPath }, () => hostsOf(list)));
  const id = createHash('sha256')
    .update(engine)
    .update(sites ?? '')
    .update(JSON.stringify(chrome.indexes))
    .digest('hex')
    .slice(0, 16);
  const origin: Pick<RulesInfo, 'origin' | 'date'> =
    digestOf(files.filter((file) => !file.resultLines)) === EFF.digest
      ? { origin: 'eff', date: EFF.date }
      : resolve(source) === STARTER_RULES
        ? { origin: 'starter', date: STARTER_DATE }
        : { origin: 'custom' };
  return { ...chrome, engine, sites, info: { id, ...origin, sites: list?.stats() } };
}
