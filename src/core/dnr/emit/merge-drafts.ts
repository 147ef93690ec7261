import { ensure, groupBy } from '../../collections.js';
import { HTTP } from '../../engine/url.js';
import { selfAndParents } from '../../host.js';
import { sharedHookRule } from '../control/fixed-rules.js';
import { anyHost, hasOnlyLabels, labelCount, leniently } from './url-conditions.js';
import type { Draft, Match } from './draft-rules.js';
import { escapeRe2, fitsChrome } from '../re2.js';
import { type DnrCondition, type DnrRule, EVERY_HTTP_TYPE, hookRule } from '../rule.js';
import type { Mask } from '../control/variants.js';

export interface Merged {
  rule: DnrRule;
  mask: Mask;
  drafts: Draft[];
}

/** A condition, and the hosts or domains whose drafts it serves. */
type Part = [condition: DnrCondition, names: string[]];

/** Regexes are scarcer than rules, so up to this many whole hosts get a rule each. */
const FEW_HOSTS = 8;
const WWW = 'www.';

const nameOf = (match: Match): string => ('host' in match ? match.host : (match.domain ?? ''));

function withoutSubdomains(domains: string[]): string[] {
  const all = new Set(domains);
  return domains.filter((domain) => !selfAndParents(domain).some((parent, i) => i > 0 && all.has(parent)));
}

function wholeHosts(hosts: readonly string[], lenient: boolean): Part[] {
  const single = (host: string): Part => {
    const regexFilter = leniently(escapeRe2(host));
    return [lenient && fitsChrome(regexFilter) ? { regexFilter } : { urlFilter: `|${HTTP}${host}/` }, [host]];
  };
  return [...groupBy(hosts, (host) => (hasOnlyLabels(host) ? labelCount(host) : 0))].flatMap(
    ([count, group]): Part[] => {
      if (count === 0 || (!lenient && group.length <= FEW_HOSTS)) return group.map(single);
      const regexFilter = lenient ? leniently(anyHost(count)) : `^${HTTP}${anyHost(count)}/`;
      return fitsChrome(regexFilter) ? [[{ regexFilter, requestDomains: group }, group]] : group.map(single);
    },
  );
}

/** Keeps a rule, and so a file of rules, well under the 5 MiB at which add-on linters give up. */
const MAX_DOMAIN_CHARS = 2_000_000;

/** A few rules that upgrade exactly these hosts, on their default port. */
export function upgradeRules(hosts: readonly string[], priority: number): DnrRule[] {
  return wholeHosts(hosts, true).flatMap(([condition, served]) => {
    let chars = 0;
    const parts = groupBy(served, (host) => Math.floor((chars += host.length + 3) / MAX_DOMAIN_CHARS));
    return [...parts.values()].map((requestDomains): DnrRule => ({
      priority,
      action: { type: 'upgradeScheme' },
      condition: {
        ...condition,
        ...(condition.requestDomains && { requestDomains }),
        isUrlFilterCaseSensitive: true,
        ...EVERY_HTTP_TYPE,
      },
    }));
  });
}

/** One regex for all hosts with the same number of labels, and for their `www.` twins. */
function hostsWithPath(hosts: string[], path: string): Part[] {
  const all = new Set(hosts);
  const single = (host: string): Part => [{ regexFilter: `^${HTTP}${escapeRe2(host)}${path}` }, [host]];
  const isTwin = (host: string): boolean =>
    host.startsWith(WWW) && all.has(host.slice(WWW.length)) && !host.startsWith(WWW + WWW);
  const hasTwin = (host: string): boolean => all.has(WWW + host) && isTwin(WWW + host);
  const groups = groupBy(
    hosts.filter((host) => !isTwin(host)),
    (host) => `${hasOnlyLabels(host)} ${hasTwin(host)} ${labelCount(host)}`,
  );
  return [...groups.values()].flatMap((group): Part[] => {
    const twins = hasTwin(group[0]!);
    const served = twins ? group.flatMap((host) => [host, WWW + host]) : group;
    const regexFilter = `^${HTTP}${twins ? '(?:www\\.)?' : ''}${anyHost(labelCount(group[0]!))}${path}`;
    const shared = served.length > 1 && hasOnlyLabels(group[0]!) && fitsChrome(regexFilter);
    return shared ? [[{ regexFilter, requestDomains: group }, served]] : served.map(single);
  });
}

function partsFor(match: Match, names: string[]): Part[] {
  if (match.kind === 'host') return wholeHosts(names, match.lenient);
  if (match.kind === 'path') return hostsWithPath(names, match.text);
  const condition = match.kind === 'filter' ? { urlFilter: match.text } : { regexFilter: match.text };
  return [[match.domain === undefined ? condition : { ...condition, requestDomains: withoutSubdomains(names) }, names]];
}

function toRule({ priority, action }: Draft, condition: DnrCondition, band: number): DnrRule {
  if (action !== 'hook') {
    // DNR ignores case unless told; a canonical host has no capitals to tell apart.
    return {
      priority: band + priority,
      action,
      condition: { ...condition, isUrlFilterCaseSensitive: true, ...EVERY_HTTP_TYPE },
    };
  }
  // A redirect can pass the URL on only through a regex.
  const host = condition.urlFilter?.slice(1 + HTTP.length, -1);
  if (host !== undefined) return hookRule(band + priority, { regexFilter: `^${HTTP}`, requestDomains: [host] });
  return condition.requestDomains
    ? hookRule(band + priority, condition)
    : sharedHookRule(band + priority, condition.regexFilter);
}

function mergeKey({ match, priority, action }: Draft): string {
  const form = match.kind === 'host' ? match.lenient : `${'domain' in match} ${match.text}`;
  return `${priority} ${action === 'hook' ? action : 'redirect' in action ? JSON.stringify(action.redirect) : action.type} ${match.kind} ${form}`;
}

/** Drafts with the same key, and their rules once those are made. */
interface Group {
  byName: Map<string, Draft[]>;
  merged?: Merged[] | undefined;
}

function mergeGroup(byName: ReadonlyMap<string, Draft[]>, band: number): Merged[] {
  const byMask = groupBy(byName.keys(), (name) => byName.get(name)!.reduce((mask, draft) => mask | draft.mask, 0));
  return [...byMask].flatMap(([mask, names]) => {
    const sample = byName.get(names[0]!)![0]!;
    return partsFor(sample.match, names).map(([condition, served]) => {
      const drafts: Draft[] = [];
      for (const name of served) for (const draft of byName.get(name)!) drafts.push(draft);
      return { rule: toRule(sample, condition, band), mask, drafts };
    });
  });
}

/** Joins drafts that differ only in their host into rules with lists of domains. Only what has changed is joined anew. */
export class Merger {
  private readonly groups = new Map<string, Group>();

  constructor(private readonly band: number) {}

  add(drafts: readonly Draft[]): void {
    for (const draft of drafts) ensure(this.changeGroup(draft), nameOf(draft.match), () => []).push(draft);
  }

  remove(drafts: readonly Draft[]): void {
    for (const draft of drafts) {
      const byName = this.changeGroup(draft);
      const others = byName.get(nameOf(draft.match))!;
      others.splice(others.indexOf(draft), 1);
      if (others.length === 0) byName.delete(nameOf(draft.match));
    }
  }

  rules(): Merged[] {
    return [...this.groups.values()].flatMap((group) => (group.merged ??= mergeGroup(group.byName, this.band)));
  }

  private changeGroup(draft: Draft): Map<string, Draft[]> {
    const group = ensure(this.groups, mergeKey(draft), (): Group => ({ byName: new Map() }));
    group.merged = undefined;
    return group.byName;
  }
}
