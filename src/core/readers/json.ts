import * as v from 'valibot';
import { at, type ProblemHandler, quote, reporting, UpshiftError } from '../errors.js';
import { conform } from '../schema.js';
import { type Ruleset, validRuleset } from '../rulesets/ruleset.js';

const JsonRuleset = v.object({
  name: v.string(),
  default_off: v.nullish(v.string()),
  platform: v.nullish(v.string()),
  target: v.array(v.string()),
  rule: v.array(v.object({ from: v.string(), to: v.string() })),
  exclusion: v.nullish(v.array(v.string()), []),
  securecookie: v.nullish(v.array(v.object({ host: v.string(), name: v.string() })), []),
});

function toRuleset(value: unknown, position: number, file: string | undefined): Ruleset {
  const json = conform(JsonRuleset, value, `ruleset ${position}`);
  try {
    return validRuleset({
      name: json.name,
      targets: json.target,
      rules: json.rule,
      exclusions: json.exclusion,
      secureCookies: json.securecookie,
      tests: [],
      ...(typeof json.default_off === 'string' && { defaultOff: json.default_off.trim() }),
      ...(json.platform?.trim() && { platform: json.platform.trim() }),
      place: { file },
    });
  } catch (error) {
    if (!(error instanceof UpshiftError)) throw error;
    throw new UpshiftError(`ruleset ${position} (${quote(json.name)}): ${error.reason}`);
  }
}

/** Reads EFF's JSON: a bare array of rulesets, or a channel's payload. */
export function readJson(value: unknown, file: string | undefined, onProblem: ProblemHandler): Ruleset[] {
  const list = Array.isArray(value) ? value : (value as { rulesets?: unknown } | null)?.rulesets;
  if (!Array.isArray(list))
    throw new UpshiftError('expected an array of rulesets, or an object with a "rulesets" array');
  return list.flatMap((item, i) => reporting(onProblem, () => at({ file }, () => toRuleset(item, i + 1, file))) ?? []);
}

export function toJson(ruleset: Ruleset): v.InferInput<typeof JsonRuleset> {
  return {
    name: ruleset.name,
    default_off: ruleset.defaultOff,
    platform: ruleset.platform,
    target: ruleset.targets,
    rule: ruleset.rules,
    exclusion: ruleset.exclusions.length > 0 ? ruleset.exclusions : undefined,
    securecookie: ruleset.secureCookies.length > 0 ? ruleset.secureCookies : undefined,
  };
}
