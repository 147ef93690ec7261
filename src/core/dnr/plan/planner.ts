import { ensure, RecentMap } from '../../collections.js';
import { HTTP } from '../../engine/url.js';
import { parsePattern } from '../../patterns/tree.js';

import { siteOf } from '../../registrable-domain.js';
import { siteOfSubdomains } from '../../public-suffixes.js';
import { isSimple, type RulesetBody } from '../../rulesets/ruleset.js';
import { targetKind } from '../../rulesets/targets.js';
import { actionFor } from './rule-action.js';
import { entry, type Entry, hook, LEAVE, type Plan, resume, simplify, UPGRADE } from './ordered-plan.js';
import { prepare, type Prepared } from './prepare-pattern.js';
import { areDisjoint } from './shape-overlap.js';
import { afterHoles, endsDiffer, HOLE, makeHole, pathStart, prefix, type Shape, withHole } from './url-shape.js';
import { type Context, type Continue, specialise, TooIntricate } from './split-by-pattern.js';

/** A ruleset that is on, with what its layer adds. */
export interface Active {
  ruleset: RulesetBody & { name: string };
  /** Whether it may lead to another site whatever the settings. */
  trusted?: boolean;
  scope?: string | undefined;
  /** Whether the rulesets after it have no say within its scope. */
  isLast?: boolean;
}

export interface Planned {
  plan: Plan;
  /** Hosts under a wildcard that its patterns name. The plan leaves them out: each needs its own. */
  namedHosts: string[];
}

const MAX_STEPS = 200_000;
const MAX_ENTRIES = 900;

/** What all URLs of a target start with. */
export function baseShape(target: string): Shape {
  return prefix(targetKind(target) === 'exact' ? `${HTTP}${target}/` : HTTP);
}

/** Whether the entry says one thing of all URLs of a target, which a rule shared with other targets can say too. */
export function isForWholeCell({ shape, action }: Entry, target: string): boolean {
  return shape.text === baseShape(target).text && !shape.ended && !('to' in action);
}

const SUBDOMAIN = '[^/:@]*';

function subdomainUrls(suffix: string): Shape {
  const shape = withHole(prefix(HTTP), makeHole(parsePattern(SUBDOMAIN), SUBDOMAIN, ''));
  return { ...shape, text: `${shape.text}${suffix}/` };
}

/** Plans one target: its rulesets in order, and in each the scope, the exclusions and the rules in order. */
class Run implements Context {
  readonly namedHosts = new Set<string>();
  private steps = 0;
  private urls: Shape | undefined;
  private readonly memo = new Map<string, Plan>();
  /** `.example.org` for the target `*.example.org`. */
  private readonly suffix: string | undefined;

  constructor(
    private readonly target: string,
    private readonly candidates: readonly Active[],
    private readonly pattern: (source: string, question: boolean) => Prepared,
  ) {
    this.suffix = targetKind(target) === 'left' ? target.slice(1) : undefined;
  }

  spend(): void {
    if (++this.steps > MAX_STEPS) throw new TooIntricate();
  }

  concerns(shape: Shape): boolean {
    if (this.suffix === undefined) return true;
    const path = pathStart(shape);
    const host = shape.text.slice(HTTP.length, path < 0 ? undefined : path);
    if (/[:@]/.test(host.split(HOLE, 1)[0]!)) return false;
    if (path < 0) return shape.holes.length === 0 || !areDisjoint(shape, (this.urls ??= subdomainUrls(this.suffix)));
    if (HOLE.test(host)) return !endsDiffer(afterHoles(host), this.suffix);
    // A host that is not canonical occurs in no URL.
    if (host.endsWith(this.suffix) && !/[A-Z]/.test(host)) this.namedHosts.add(host);
    return false;
  }

  /** Plans a shape from candidate `index` on. `step` counts its scope, exclusions and rules. */
  from(index: number, step: number): Continue {
    return (shape) =>
      resume(shape, 0, (known) =>
        ensure(this.memo, `${index} ${step} ${known.ended} ${known.text}`, () =>
          this.bounded(this.planStep(index, step, known)),
        ),
      );
  }

  private bounded(plan: Plan): Plan {
    if (plan.length > 4 * MAX_ENTRIES) throw new TooIntricate();
    const simple = simplify(plan);
    if (simple.length > MAX_ENTRIES) throw new TooIntricate();
    return simple;
  }

  private planStep(index: number, step: number, shape: Shape): Plan {
    const candidate = this.candidates[index];
    if (!candidate) return [entry(shape, LEAVE)];
    const { ruleset, scope, trusted = false, isLast } = candidate;
    const by = ruleset.name;
    const nextStep = this.from(index, step + 1);
    const nextRuleset = this.from(index + 1, 0);
    const ask = (source: string, yes: Continue, no: Continue): Plan =>
      specialise(
        shape,
        { pattern: this.pattern(source, true), question: true, by, onMatch: (thread) => yes(thread.shape), onFail: no },
        this,
      );

    if (step === 0) return scope ? ask(scope, nextStep, nextRuleset) : nextStep(shape);
    const exclusion = ruleset.exclusions[step - 1];
    if (exclusion !== undefined) return ask(exclusion, nextRuleset, nextStep);
    const rule = ruleset.rules[step - 1 - ruleset.exclusions.length];
    if (!rule) return isLast ? [entry(shape, LEAVE)] : nextRuleset(shape);

    const pattern = this.pattern(rule.from, false);
    if (!pattern.anchored)
      return ask(rule.from, (found) => [entry(found, hook(by, 'has a rule that does not start with ^'))], nextStep);
    const onMatch: Parameters<typeof specialise>[1]['onMatch'] = (thread) => {
      const action = actionFor({
        thread,
        pattern,
        template: rule.to,
        by,
        site: () => this.site(),
        trusted,
      });
      return action === 'unchanged'
        ? nextStep(thread.shape)
        : action === 'invalid'
          ? nextRuleset(thread.shape)
          : [entry(thread.shape, action)];
    };
    return specialise(shape, { pattern, question: false, by, onMatch, onFail: nextStep }, this);
  }

  private site(): string | undefined {
    return this.suffix === undefined ? siteOf(this.target) : siteOfSubdomains(this.suffix.slice(1));
  }
}

/** Turns a target's rulesets into a plan for its ordinary URLs: no port, no credentials, no trailing dot. */
export class Planner {
  private readonly patterns = new RecentMap<string, Prepared>(2000);

  plan(target: string, candidates: readonly Active[]): Planned {
    const shape = baseShape(target);
    const only = (action: Plan[0]['action']): Planned => ({ plan: [entry(shape, action)], namedHosts: [] });
    const kind = targetKind(target);
    const [first] = candidates;
    if (!first) return only(LEAVE);
    // Which other rulesets apply under a complex wildcard depends on the host.
    if (kind === 'complex') return only(hook(first.ruleset.name, 'has a complex wildcard target'));
    if (upgradesAll(candidates)) return only(UPGRADE);
    if (kind === 'right') return only(hook(first.ruleset.name, 'has patterns on a target that ends in *'));

    const run = new Run(target, candidates, (source, question) =>
      ensure(this.patterns, `${question} ${source}`, () => prepare(source, question)),
    );
    try {
      return { plan: run.from(0, 0)(shape), namedHosts: [...run.namedHosts] };
    } catch (error) {
      // A RangeError is the stack, which very long lists of rules or options can exhaust.
      if (!(error instanceof TooIntricate || error instanceof RangeError)) throw error;
      return only(hook(first.ruleset.name, 'has too many cases'));
    }
  }
}

/** Whether the first candidate upgrades every URL, unusual ones too. */
export function upgradesAll([first]: readonly Active[]): boolean {
  return first !== undefined && !first.scope && isSimple(first.ruleset);
}
