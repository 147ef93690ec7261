import type { Ruleset } from '../../src/core/index.js';

const isOn = ({ defaultOff, platform }: Ruleset): boolean =>
  platform === undefined && (defaultOff === undefined || defaultOff === 'user rule');

function isUsable(answer: string): boolean {
  if (!URL.canParse(answer)) return false;
  const { protocol, hostname } = new URL(answer);
  return protocol === 'https:' || (protocol === 'http:' && /\.onion\.*$/.test(hostname));
}

/** The semantics in their plainest form, with a Map and RegExp. It shares no code with the engine. */
export function referenceEngine(rulesets: readonly Ruleset[]): { tryRewrite(url: string): string } {
  const simple = new Map<string, Ruleset[]>();
  const complex: [labels: string[], ruleset: Ruleset][] = [];
  for (const ruleset of rulesets.filter(isOn)) {
    for (const target of ruleset.targets) {
      if (!/^(?:[^*]*|\*[^*]*|[^*]*\*)$/.test(target)) complex.push([target.split('.'), ruleset]);
      else simple.set(target, [...(simple.get(target) ?? []), ruleset]);
    }
  }
  const patterns = new Map<string, RegExp>();
  const regex = (source: string): RegExp =>
    patterns.get(source) ?? patterns.set(source, new RegExp(source)).get(source)!;

  function candidates(host: string): Ruleset[] {
    const labels = host.split('.');
    const covers = (target: string[]): boolean =>
      target.length === labels.length && target.every((label, i) => (label === '*' ? labels[i] : label === labels[i]));
    const keys = [host, [...labels.slice(0, -1), '*'].join('.')];
    for (let i = 1; i < labels.length - 1; i++) keys.push(['*', ...labels.slice(i)].join('.'));
    return [
      ...complex.filter(([target]) => covers(target)).map(([, ruleset]) => ruleset),
      ...keys.flatMap((key) => simple.get(key) ?? []),
    ];
  }

  function tryRewrite(input: string): string {
    const url = new URL(input);
    const host = url.hostname.replace(/\.+$/, '');
    if (url.protocol !== 'http:' || !host) return input;
    const [, credentials = '', rest] = /^http:\/\/([^/]*@)?[^/]*(.*)$/.exec(url.href)!;
    const href = `http://${host}${url.port && `:${url.port}`}${rest}`;
    for (const { exclusions, rules } of candidates(host)) {
      if (exclusions.some((pattern) => regex(pattern).test(href))) continue;
      const rule = rules.find(({ from, to }) => href.replace(regex(from), to) !== href);
      const answer = rule && href.replace(regex(rule.from), rule.to);
      if (answer && isUsable(answer)) return answer.replace('//', () => `//${credentials}`);
    }
    return input;
  }
  return { tryRewrite };
}
