import { readFileSync } from 'node:fs';
import type { Ruleset } from '../src/core/index.js';
import { writeXml } from '../src/core/readers/xml.js';
import { emptyRuleset, SIMPLE_RULE } from '../src/core/rulesets/ruleset.js';
import { readArchive } from '../src/node/archive.js';
import { DATA, EFF_RULES, effAnswers, unlistedUrls } from '../scripts/samples/real-data.js';
import { seeded, shuffled } from '../scripts/samples/random.js';

export interface Workload {
  title: string;
  /** The content of each ruleset file. */
  files: Uint8Array[];
  listed: string[];
  unlisted: string[];
}

/** About the size and the mix of EFF's corpus. */
function generated(): Workload {
  const random = seeded(1);
  const pick = <T>(...items: T[]): T => items[Math.floor(random() * items.length)]!;
  const word = (): string =>
    Array.from({ length: pick(2, 3, 4) }, () => pick(...'bdfgklmnprstv') + pick(...'aeiou')).join('');
  const domain = (i: number): string => `${word()}${i}.${pick('com', 'com', 'org', 'net', 'de', 'co.uk')}`;
  const rulesets = Array.from({ length: 24_000 }, (_, i): Ruleset => {
    const site = domain(i);
    const prefixes = ['', 'www.', ...Array.from({ length: pick(0, 0, 2, 16) }, () => `${word()}.`), pick('*.', '', '')];
    const swap = { from: `^http://(?:www\\.)?${site.replaceAll('.', '\\.')}/`, to: `https://www.${site}/` };
    return {
      ...emptyRuleset(site),
      targets: [...new Set(prefixes)].map((prefix) => prefix + site),
      rules: random() < 0.75 ? [SIMPLE_RULE] : [swap, SIMPLE_RULE],
      ...(random() < 0.25 && { defaultOff: 'generated' }),
    };
  });
  const urlOn = (host: string): string => `http://${host.replace('*', word())}/${pick('', `${word()}/${word()}?q=1`)}`;
  return {
    title: 'generated rulesets; set UPSHIFT_TEST_DATA to measure on real ones',
    files: rulesets.map((ruleset) => Buffer.from(writeXml(ruleset))),
    listed: shuffled(
      rulesets.flatMap(({ targets }) => targets.map(urlOn)),
      1,
    ),
    unlisted: Array.from({ length: 200_000 }, (_, i) => urlOn(pick('', 'www.') + domain(-i - 1))),
  };
}

export async function loadWorkload(): Promise<Workload> {
  if (!DATA) return generated();
  return {
    title: "EFF's corpus",
    files: (await readArchive(readFileSync(EFF_RULES), EFF_RULES)).map((file) => file.read()),
    listed: shuffled(
      effAnswers().map(([url]) => url),
      1,
    ),
    unlisted: unlistedUrls(),
  };
}

/** The rulesets `times` over. Each copy has its own hosts, names and patterns, so that it shares no more than others do. */
export function multiplied(rulesets: readonly Ruleset[], times: number): Ruleset[] {
  return Array.from({ length: times }, (_, copy) =>
    rulesets.map((ruleset) => {
      const marked = (text: string): string => text.replace(/(?<=\w)(?=\\?\.[a-z]+(?:\/|$))/, `c${copy}`);
      const target = (text: string): string =>
        marked(text) === text ? `c${copy}.${text.replace(/^\*\./, '')}` : marked(text);
      if (copy === 0) return ruleset;
      return {
        ...ruleset,
        name: `${ruleset.name} ${copy}`,
        targets: ruleset.targets.map((text) => (/^[\d.]+$|xn--/.test(text) ? text : target(text))),
        rules: ruleset.rules.map(({ from, to }) => ({ from: marked(from), to: marked(to) })),
        exclusions: ruleset.exclusions.map(marked),
      };
    }),
  ).flat();
}

/** The size of the input, less its markup. A copy's marks make it a little longer than the original. */
export function textLength(rulesets: readonly Ruleset[]): number {
  const textsOf = ({ name, targets, rules, exclusions, secureCookies }: Ruleset): string[] =>
    [name, targets, exclusions, [...rules, ...secureCookies].flatMap((part) => Object.values(part))].flat();
  return rulesets.reduce((sum, ruleset) => sum + textsOf(ruleset).join('').length, 0);
}
