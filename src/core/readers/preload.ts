import * as v from 'valibot';
import { at, Caution, type ProblemHandler, quote, reporting, UpshiftError } from '../errors.js';
import { normaliseTarget } from '../host.js';
import { conform } from '../schema.js';
import { COMMENT } from './list-entry.js';
import { simpleRuleset, type Ruleset } from '../rulesets/ruleset.js';

const Entry = v.object({ name: v.string(), mode: v.optional(v.string()), include_subdomains: v.optional(v.boolean()) });

interface Preloaded {
  host: string;
  hasSubdomains: boolean;
}

function rulesetsFor(entries: Preloaded[], file: string | undefined, onProblem: ProblemHandler): Ruleset[] {
  let topLevel = 0;
  const targets = entries.flatMap(({ host, hasSubdomains }) => {
    if (!hasSubdomains || /^[\d.]+$/.test(host)) return [host];
    if (host.includes('.')) return [host, `*.${host}`];
    topLevel++;
    return [host];
  });
  if (topLevel > 0)
    onProblem(
      new Caution(`no target can cover a whole top-level domain, which ${topLevel} of the entries ask for`, { file }),
    );
  return targets.length === 0 ? [] : [simpleRuleset(targets, file)];
}

/** Reads the entries of Chromium's HSTS preload list. Those without the mode only pin keys. */
export function readPreload(items: unknown[], file: string | undefined, onProblem: ProblemHandler): Ruleset[] {
  const read = (item: unknown, position: number): Preloaded[] => {
    const { name, mode, include_subdomains } = conform(Entry, item, `entry ${position}`);
    if (mode?.trim().toLowerCase() !== 'force-https') return [];
    return [{ host: normaliseTarget(name), hasSubdomains: include_subdomains === true }];
  };
  const entries = items.flatMap((item, i) => reporting(onProblem, () => at({ file }, () => read(item, i + 1))) ?? []);
  return rulesetsFor(entries, file, onProblem);
}

export function isFirefoxPreload(text: string): boolean {
  return /^[ \t]*%%[ \t]*\n\s{0,99}[^\s,]{1,253} ?,/m.test(text);
}

/** Reads Firefox's list: C++, and between two lines of `%%`, each host with a 1 if its subdomains count too. */
export function readFirefoxPreload(text: string, file: string | undefined, onProblem: ProblemHandler): Ruleset[] {
  const read = (row: string): Preloaded => {
    const [, name, flag] = /^(\S+?)\s*,\s*([01])$/.exec(row) ?? [];
    if (!name) throw new UpshiftError(`${quote(row)} is not a host with a 0 or a 1, such as "a.example, 1"`);
    return { host: normaliseTarget(name), hasSubdomains: flag === '1' };
  };
  let isInside = false;
  const entries = text.split('\n').flatMap((raw, i) => {
    const row = raw.trim();
    if (row === '%%') isInside = !isInside;
    if (row === '%%' || !isInside || !row || COMMENT.test(row)) return [];
    return reporting(onProblem, () => at({ file, line: i + 1 }, () => read(row))) ?? [];
  });
  if (isInside) onProblem(new UpshiftError('the list is cut short: its closing %% is missing', { file }));
  return rulesetsFor(entries, file, onProblem);
}

export function isWgetHsts(text: string): boolean {
  return /^\s*# HSTS \S+ Known Hosts database for GNU Wget/i.test(text);
}

/** Reads `.wget-hsts`: a host, its port or 0 for the default, and a 1 if its subdomains count too. */
export function readWgetHsts(text: string, file: string | undefined, onProblem: ProblemHandler): Ruleset[] {
  const read = (row: string): Preloaded[] => {
    const [, name, port, flag] = /^(\S+)\s+(\d+)\s+([01])\s+\d+\s+\d+$/.exec(row) ?? [];
    if (!name) throw new UpshiftError(`${quote(row)} is not a host with a port, a 0 or a 1, and two times`);
    return port === '0' ? [{ host: normaliseTarget(name), hasSubdomains: flag === '1' }] : [];
  };
  const entries = text.split('\n').flatMap((raw, i) => {
    const row = raw.trim();
    return !row || COMMENT.test(row)
      ? []
      : (reporting(onProblem, () => at({ file, line: i + 1 }, () => read(row))) ?? []);
  });
  return rulesetsFor(entries, file, onProblem);
}
