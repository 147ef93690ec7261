import * as v from 'valibot';
import { at, Caution, type ProblemHandler, reporting } from '../errors.js';
import { normaliseTarget } from '../host.js';
import { conform } from '../schema.js';
import { plainRuleset, type Ruleset } from '../rulesets/ruleset.js';

const Entry = v.object({ name: v.string(), mode: v.optional(v.string()), include_subdomains: v.optional(v.boolean()) });

/** Reads the entries of Chromium's HSTS preload list. Those without the mode only pin keys. */
export function readPreload(entries: unknown[], file: string | undefined, onProblem: ProblemHandler): Ruleset[] {
  let topLevel = 0;
  const read = (item: unknown, position: number): string[] => {
    const { name, mode, include_subdomains } = conform(Entry, item, `entry ${position}`);
    if (mode?.trim().toLowerCase() !== 'force-https') return [];
    const host = normaliseTarget(name);
    if (!include_subdomains || /^[\d.]+$/.test(host)) return [host];
    if (host.includes('.')) return [host, `*.${host}`];
    topLevel++;
    return [host];
  };
  const targets = entries.flatMap((item, i) => reporting(onProblem, () => at({ file }, () => read(item, i + 1))) ?? []);
  if (topLevel > 0)
    onProblem(
      new Caution(`no target can cover a whole top-level domain, which ${topLevel} of the entries ask for`, { file }),
    );
  return targets.length === 0 ? [] : [plainRuleset(targets, file)];
}
