import { at, type ProblemHandler, reporting, UpshiftError } from '../errors.js';
import { normaliseTarget } from '../host.js';
import {
  completed,
  emptyRuleset,
  type Ruleset,
  validCookieRule,
  validExclusion,
  validRule,
} from '../rulesets/ruleset.js';
import { attributeOf, parseXmlDocument, type XmlElement } from './xml-document.js';

function required(element: XmlElement, name: string): string {
  const value = attributeOf(element, name);
  if (value === undefined) throw new UpshiftError(`<${element.name}> has no "${name}" attribute`);
  return value;
}

function addPart(ruleset: Ruleset, element: XmlElement): void {
  const get = (name: string): string => required(element, name);
  // An <Exclusion> passed over as unknown would silently upgrade what its author excluded.
  const kind = element.name.toLowerCase();
  if (kind === 'target') ruleset.targets.push(normaliseTarget(get('host')));
  else if (kind === 'rule') ruleset.rules.push(validRule({ from: get('from'), to: get('to') }));
  else if (kind === 'exclusion') ruleset.exclusions.push(validExclusion(get('pattern')));
  else if (kind === 'securecookie')
    ruleset.secureCookies.push(validCookieRule({ host: get('host'), name: get('name') }));
  else if (kind === 'test') ruleset.tests.push(get('url').trim());
  else if (kind === 'ruleset') throw new UpshiftError('a <ruleset> cannot hold another');
}

function addParts(ruleset: Ruleset, parent: XmlElement): void {
  for (const element of parent.children) {
    at({ line: element.line }, () => addPart(ruleset, element));
    addParts(ruleset, element);
  }
}

function toRuleset(element: XmlElement, file: string | undefined): Ruleset {
  const place = { file, line: element.line };
  return at(place, () => {
    const ruleset: Ruleset = { ...emptyRuleset(required(element, 'name')), place };
    const defaultOff = attributeOf(element, 'default_off')?.trim();
    const platform = attributeOf(element, 'platform')?.trim();
    if (defaultOff !== undefined) ruleset.defaultOff = defaultOff;
    if (platform) ruleset.platform = platform;
    addParts(ruleset, element);
    return completed(ruleset);
  });
}

function findRulesets(elements: XmlElement[]): XmlElement[] {
  return elements.flatMap((element) =>
    element.name.toLowerCase() === 'ruleset' ? element : findRulesets(element.children),
  );
}

export function readXml(text: string, file: string | undefined, onProblem: ProblemHandler): Ruleset[] {
  const elements = findRulesets(parseXmlDocument(text));
  if (elements.length === 0) throw new UpshiftError('holds no <ruleset>');
  return elements.flatMap((element) => reporting(onProblem, () => toRuleset(element, file)) ?? []);
}

function tag(name: string, attributes: Record<string, string | undefined>, close = ' />'): string {
  const escape = (char: string): string => (char === '&' ? '&amp;' : `&#${char.charCodeAt(0)};`);
  const pairs = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}="${value.replace(/[&<>"\t\n\r]/g, escape)}"`,
  );
  return `<${name} ${pairs.join(' ')}${close}`;
}

export function writeXml(ruleset: Ruleset): string {
  const parts = [
    ...ruleset.targets.map((host) => tag('target', { host })),
    ...ruleset.exclusions.map((pattern) => tag('exclusion', { pattern })),
    ...ruleset.secureCookies.map(({ host, name }) => tag('securecookie', { host, name })),
    ...ruleset.rules.map(({ from, to }) => tag('rule', { from, to })),
    ...ruleset.tests.map((url) => tag('test', { url })),
  ];
  const head = tag('ruleset', { name: ruleset.name, default_off: ruleset.defaultOff, platform: ruleset.platform }, '>');
  return `${head}\n${parts.map((part) => `  ${part}\n`).join('')}</ruleset>\n`;
}
