import { HTTP } from '../../engine/url.js';
import { targetKind } from '../../rulesets/targets.js';
import type { Cell } from '../plan/cells.js';
import * as forms from './url-conditions.js';
import { type Action, conflict, entry, type Entry, hook, LEAVE, type Plan, simplify } from '../plan/ordered-plan.js';
import { baseShape, isForWholeCell } from '../plan/planner.js';
import { LEVEL, RANKS } from '../control/priorities.js';
import { fitsChrome } from '../re2.js';
import type { DnrAction } from '../rule.js';
import { beforeHole, pathStart, prefix, type Shape, shapeKey } from '../plan/url-shape.js';
import { CROSS_SITE, HTTPS_ONLY, type Mask } from '../control/variants.js';

/** Which URLs a draft rule is for. Drafts that differ only in `host` or `domain` can become one rule. */
export type Match =
  | { kind: 'filter' | 'regex'; text: string; domain?: string }
  /** One host, then a regex from the path on. */
  | { kind: 'path'; text: string; host: string }
  /** All of one host; with `lenient`, also with credentials or a trailing dot. */
  | { kind: 'host'; lenient: boolean; host: string };

export interface Draft {
  match: Match;
  /** Within the band. */
  priority: number;
  action: DnrAction | 'hook';
  mask: Mask;
  cell: Cell;
  /** The shape to give up if this rule does not fit. */
  shape?: Shape;
}

/** A reason why some URLs of a cell are left to the hook. */
export interface Gap {
  ruleset: string;
  reason: string;
  target: string;
  mask: Mask;
}

/** What the budget has taken from a cell: some shapes, by `shapeKey`, or everything. */
export type Cuts = ReadonlySet<string> | 'all';

const ALLOW: DnrAction = { type: 'allow' };
const UPGRADE_SCHEME: DnrAction = { type: 'upgradeScheme' };
const OVER_BUDGET = 'does not fit the budget of rules or regexes';

export function hasDoubledSlash(shape: Shape): boolean {
  return pathStart(shape) >= 0 && shape.text[pathStart(shape) + 1] === '/';
}

function dnrAction(action: Action, substitution: string | undefined): DnrAction {
  if (action.kind === 'transform') return { type: 'redirect', redirect: { transform: action.to } };
  if (action.kind === 'fixed') return { type: 'redirect', redirect: { url: action.to } };
  if (substitution !== undefined) return { type: 'redirect', redirect: { regexSubstitution: substitution } };
  return action.kind === 'upgrade' ? UPGRADE_SCHEME : ALLOW;
}

/** Each entry outranks the later ones that it conflicts with, and no more: equal ranks let rules merge. */
function ranksOf(plan: Plan): number[] {
  const ranks = plan.map((_, i): number => (i === plan.length - 1 ? 0 : 1));
  for (let i = plan.length - 3; i >= 0; i--) {
    for (let later = i + 1; later < plan.length; later++) {
      if (ranks[later]! >= ranks[i]! && conflict(plan[i]!, plan[later]!)) ranks[i] = ranks[later]! + 1;
    }
  }
  return ranks;
}

/** Gives each entry of one cell its cheapest DNR form. */
class Lowering {
  readonly drafts: Draft[] = [];
  readonly gaps: Gap[] = [];
  private readonly kind;
  private readonly level: number;
  private readonly base: Shape;
  /** The host, or the suffix of `*.suffix`. */
  private readonly domain: string;

  constructor(
    private readonly cell: Cell,
    private readonly cuts: Cuts | undefined,
  ) {
    this.kind = targetKind(cell.target);
    this.base = baseShape(cell.target);
    this.domain = this.kind === 'left' ? cell.target.slice(2) : cell.target;
    const levels = { exact: LEVEL.exactHost, right: LEVEL.rightWildcard, complex: LEVEL.complexWildcard };
    this.level = this.kind === 'left' ? LEVEL.leftWildcard + forms.labelCount(this.domain) : levels[this.kind];
  }

  lower(full: Plan, mask: Mask): void {
    if (mask === 0) return;
    const plan = this.expressible(
      this.cuts === 'all' ? [entry(this.base, hook(this.cell.by, OVER_BUDGET))] : full,
      mask,
    );
    const ranks = ranksOf(plan);
    plan.forEach((one, i) => {
      if (i === plan.length - 1 && one.action.kind === 'leave' && !this.cell.shadows) return;
      const { match, action } = this.form(one)!;
      this.add(match, this.level * RANKS + ranks[i]!, action, mask, one.shape);
    });
    if (!this.cell.uniform) this.guardUnusualUrls(mask);
  }

  /** The plan with "leave" wherever DNR cannot follow it. The hook makes up for that on navigations. */
  private expressible(full: Plan, mask: Mask): Plan {
    const unfit = (one: Entry): string | undefined => {
      if (this.cuts !== 'all' && this.cuts?.has(shapeKey(one.shape))) return OVER_BUDGET;
      return this.form(one) ? undefined : 'needs a regex that is too large for Chrome';
    };
    const giveUp = ({ shape, action }: Entry, reason: string): Entry => {
      this.hook(shape, 'by' in action ? action.by : (shape.holes.at(-1)?.by ?? this.cell.by), reason, mask);
      return entry(shape, LEAVE);
    };
    const passive = full.map((one) => {
      const reason =
        one.action.kind === 'hook' ? one.action.reason : one.action.kind === 'leave' ? undefined : unfit(one);
      return reason === undefined ? one : giveUp(one, reason);
    });
    // What is still unfit shields later entries from some URLs. A wider shield is safe.
    const widened = simplify(passive).map((one) => {
      const reason = this.isBase(one.shape) ? undefined : unfit(one);
      if (reason === undefined) return one;
      return giveUp(
        entry(
          prefix(beforeHole(one.shape, 0).text.split(/[*^|]/, 1)[0]!),
          hook(one.shape.holes.at(-1)?.by ?? this.cell.by, reason),
        ),
        reason,
      );
    });
    return simplify(widened);
  }

  private isBase({ text, ended }: Shape): boolean {
    return text === this.base.text && !ended;
  }

  private form(one: Entry): (Pick<Draft, 'match'> & { action: DnrAction }) | undefined {
    const { shape } = one;
    const { domain } = this;
    const action = dnrAction(one.action, undefined);
    if (isForWholeCell(one, this.cell.target)) {
      const match = this.wholeCell(this.cell.uniform) ?? (action === ALLOW ? this.aroundCell() : undefined);
      return match && { match, action };
    }
    const filter = one.action.kind === 'substitute' ? undefined : forms.toUrlFilter(shape);
    if (filter) return { match: { kind: 'filter', text: filter, ...(this.kind === 'left' && { domain }) }, action };

    const form = forms.toRegexForm(one);
    if (!form) return undefined;
    const redirect = dnrAction(one.action, form.substitution);
    if (this.kind === 'exact') {
      const shared = forms.withLabelCaptured(domain, form, pathStart(this.base));
      if (shared && fitsChrome(shared.regex))
        return {
          match: { kind: 'regex', text: shared.regex, domain },
          action: dnrAction(one.action, shared.substitution),
        };
      return fitsChrome(`^${form.from(0)}`)
        ? { match: { kind: 'path', host: domain, text: form.from(pathStart(this.base)) }, action: redirect }
        : undefined;
    }
    const text = [forms.wildcardRegex(one, form, domain), `^${form.from(0)}`].find(fitsChrome);
    return text === undefined ? undefined : { match: { kind: 'regex', text, domain }, action: redirect };
  }

  /** All URLs of the cell; undefined if Chrome would refuse the regex, or the budget has. */
  private wholeCell(lenient: boolean): Match | undefined {
    const { domain, kind } = this;
    if (kind === 'exact') return { kind: 'host', host: domain, lenient };
    const text = kind === 'left' ? forms.anySubdomain(domain) : forms.leniently(forms.patternHost(domain));
    if (!fitsChrome(text) || (kind !== 'left' && this.cuts)) return undefined;
    return { kind: 'regex', text, ...(kind === 'left' && { domain }) };
  }

  /** All URLs of a wildcard cell and perhaps more, without a regex. Only "leave" may be that wide. */
  private aroundCell(): Match {
    return this.kind === 'left'
      ? { kind: 'filter', text: `|${HTTP}`, domain: this.domain }
      : { kind: 'filter', text: `|${HTTP}*${this.domain}` };
  }

  private hook(shape: Shape, ruleset: string, reason: string, mask: Mask): void {
    const { domain, kind } = this;
    const doubled = hasDoubledSlash(shape);
    this.gaps.push({
      ruleset,
      reason: doubled ? `${reason} (only paths that start with //)` : reason,
      target: this.cell.target,
      mask,
    });
    const everything: Match = { kind: 'regex', text: `^${HTTP}`, ...(kind === 'left' && { domain }) };
    const match: Match = doubled
      ? { kind: 'regex', text: forms.DOUBLED_SLASH, domain }
      : (kind !== 'left' && this.wholeCell(true)) || everything;
    this.add(
      match,
      ((doubled ? LEVEL.doubledSlash : this.level) + 1) * RANKS - 1,
      'hook',
      mask,
      match === everything || kind === 'exact' || doubled ? undefined : this.base,
    );
  }

  private guardUnusualUrls(mask: Mask): void {
    const { domain, kind } = this;
    const priority = LEVEL.unusualUrl * RANKS;
    const match: Match = {
      kind: 'regex',
      text: forms.UNUSUAL_URL,
      ...((kind === 'exact' || kind === 'left') && { domain }),
    };
    // The guard holds for subdomains too. For a host like `org`, that would be half the web.
    const needsAllow = kind === 'left' || (kind === 'exact' && this.cell.shadows && domain.includes('.'));
    if (needsAllow) this.add(match, priority, ALLOW, mask);
    this.add(
      kind === 'right' || kind === 'complex' ? { kind: 'regex', text: forms.withPort(domain) } : match,
      priority + 1,
      'hook',
      mask,
    );
  }

  private add(match: Match, priority: number, action: Draft['action'], mask: Mask, shape?: Shape): void {
    const draft = { match, priority, action, cell: this.cell, shape };
    // An `allow` would outrank HTTPS-only mode, so in that mode an upgrade stands in its place.
    const strict = action === ALLOW && !this.cell.mayStayPlain ? mask & HTTPS_ONLY : 0;
    if (strict !== 0) this.drafts.push({ ...draft, action: UPGRADE_SCHEME, mask: strict });
    if (strict !== mask) this.drafts.push({ ...draft, mask: mask & ~strict });
  }
}

export interface Lowered {
  drafts: Draft[];
  gaps: Gap[];
}

export function lowerCell(cell: Cell, cuts?: Cuts): Lowered {
  const lowering = new Lowering(cell, cuts);
  const isCrossSite = ({ action }: Entry): boolean => 'crossSite' in action && action.crossSite;
  if (cell.plan.some(isCrossSite)) {
    lowering.lower(cell.plan, cell.mask & CROSS_SITE);
    lowering.lower(
      simplify(cell.plan.map((one) => (isCrossSite(one) ? entry(one.shape, LEAVE) : one))),
      cell.mask & ~CROSS_SITE,
    );
  } else {
    lowering.lower(cell.plan, cell.mask);
  }
  return { drafts: lowering.drafts, gaps: lowering.gaps };
}
