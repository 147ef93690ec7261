import { createHash } from 'node:crypto';
import { type DnrPackage, packageRules } from '../../src/core/dnr/emit/static-files.js';
import { encodeRulesets } from '../../src/core/engine/engine.js';
import type { RulesInfo } from '../../src/pages/messages.js';
import { say } from '../../src/cli/output.js';
import { showReading } from '../../src/cli/rules.js';
import { digestOf, EFF, STARTER_RULES } from '../../src/node/eff.js';
import { filesOf, rulesetsOf } from '../../src/node/sources.js';

/** The rules in the forms that the extensions carry. */
export interface RuleBundle {
  info: RulesInfo;
  engine: Uint8Array;
  dnr: DnrPackage;
}

/** When the starter set was last revised. */
const STARTER_DATE = '2026-12';

export async function bundleRules(source: string): Promise<RuleBundle> {
  const files = await filesOf(source);
  const rulesets = rulesetsOf(source, files, { onProblem: ({ message }) => say(message), onProgress: showReading });
  const engine = encodeRulesets(rulesets);
  const dnr = packageRules(rulesets);
  const id = createHash('sha256').update(engine).update(JSON.stringify(dnr.index)).digest('hex').slice(0, 16);
  if (digestOf(files) === EFF.digest) return { engine, dnr, info: { id, origin: 'eff', date: EFF.date } };
  return {
    engine,
    dnr,
    info: source === STARTER_RULES ? { id, origin: 'starter', date: STARTER_DATE } : { id, origin: 'custom' },
  };
}
