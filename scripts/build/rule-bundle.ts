import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import { say, step } from '../../src/cli/output.js';
import { showReading } from '../../src/cli/rules.js';
import { packagePlanned, planPackaged } from '../../src/core/dnr/compile.js';
import type { DnrIndex } from '../../src/core/dnr/emit/static-files.js';
import type { NumberedRule } from '../../src/core/dnr/rule.js';
import { encodeRulesets } from '../../src/core/engine/engine.js';
import { at } from '../../src/core/errors.js';
import { hostsOf } from '../../src/core/sites/encode.js';
import { EFF, STARTER_RULES } from '../../src/node/defaults.js';
import { digestOf } from '../../src/node/eff.js';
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
  /** Chrome's rules. Those of the list outrank the others, so switching it only enables and disables its own files. */
  index: DnrIndex;
  files: Map<string, NumberedRule[]>;
}

/** When the starter set was last revised. */
const STARTER_DATE = '2026-12';

export async function bundleRules(source: string, sitesPath?: string): Promise<RuleBundle> {
  const list = sitesPath === undefined ? undefined : await loadSites(sitesPath, step);
  const files = await filesOf(source);
  const rulesets = rulesetsOf(source, files, { onProblem: ({ message }) => say(message), onProgress: showReading });
  step('Compiling the rules');
  const [engine, sites] = [encodeRulesets(rulesets), list?.encodeFilter()];
  const hosts = list && at({ file: sitesPath }, () => hostsOf(list));
  const { index, files: ruleFiles } = packagePlanned(planPackaged(rulesets), undefined, hosts);
  const id = createHash('sha256')
    .update(engine)
    .update(sites ?? '')
    .update(JSON.stringify(index))
    .digest('hex')
    .slice(0, 16);
  const origin: Pick<RulesInfo, 'origin' | 'date'> =
    digestOf(files.filter((file) => !file.resultLines)) === EFF.digest
      ? { origin: 'eff', date: EFF.date }
      : resolve(source) === STARTER_RULES
        ? { origin: 'starter', date: STARTER_DATE }
        : { origin: 'custom' };
  return { index, files: ruleFiles, engine, sites, info: { id, ...origin, sites: list?.stats() } };
}
