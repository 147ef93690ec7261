import { shuffled } from '../scripts/samples/random.js';
import { cruxHosts, DATA } from '../scripts/samples/real-data.js';
import { referenceEngine } from '../scripts/samples/reference-engine.js';
import type * as Engines from '../src/core/engine/engine.js';
import type * as Library from '../src/core/index.js';
import type * as Policies from '../src/core/policy/policy.js';
import { simpleRuleset } from '../src/core/rulesets/ruleset.js';
import { Origins } from '../src/core/sites/crux.js';
import { encodeSiteList } from '../src/core/sites/encode.js';
import type * as Lists from '../src/core/sites/site-list.js';
import { built } from './built.js';
import { type Contestant, lookupRatios, rewriting } from './lookups.js';
import { show } from './measure.js';
import { loadWorkload } from './workload.js';

const { compile, decode, parseRulesets } = await built<typeof Library>('core/index');
const { DEFAULT_POLICY, Policy } = await built<typeof Policies>('core/policy/policy');
const { EncodedEngine } = await built<typeof Engines>('core/engine/engine');
const { SiteList } = await built<typeof Lists>('core/sites/site-list');

const { title, files, listed, unlisted } = await loadWorkload();
const rulesets = files.flatMap((file) => parseRulesets(file));
const engine = compile(rulesets);
const index = new EncodedEngine(engine.encode());
const hosts = DATA ? (await cruxHosts()).listed : Array.from({ length: 1e6 }, (_, i) => `www.site${i}.example`);
const origins = new Origins();
origins.add(hosts.map((host) => `https://${host}`).join('\n'));
origins.add((DATA ? (await cruxHosts()).httpOnly : []).map((host) => `http://${host}`).join('\n'));
const sitesBytes = encodeSiteList(origins, undefined);
const sites = new SiteList(sitesBytes);
// The paths are those of the unlisted URLs.
const onList = shuffled(hosts, 1)
  .slice(0, 200_000)
  .map((host, i) => `http://${host}${unlisted[i]!.slice(unlisted[i]!.indexOf('/', 7))}`);
/** What a real user has: the level "All sites", the site list, an excluded site and an exception. */
const settings = {
  ...DEFAULT_POLICY,
  level: 'all' as const,
  allowances: [
    { host: 'intranet.example.org', reach: 'site', lifetime: { kind: 'always' }, cause: 'user' },
    { host: 'old.example.net', reach: 'host', twin: true, lifetime: { kind: 'always' }, cause: 'user' },
  ] as const,
};
const policy = new Policy(settings, [{ id: 'packaged', index }], { sites });
const pageLoads: Contestant = ['subject.decide(url).kind.length', policy];
const atAllSites = decode(engine.encode(), { sites: sitesBytes, level: 'all' });
const partsOfPages: Contestant = ["subject.decide(url, 'www.news.example.com', 7).kind.length", policy];

function compare(urls: readonly string[], ...rows: [name: string, contestant: Contestant, goal?: number][]): void {
  const { ratios, unitMs } = lookupRatios(
    urls,
    rows.map(([, contestant]) => contestant),
  );
  rows.forEach(([name, , goal], i) =>
    show({ name, value: ratios[i]!, unit: '×', goal, note: `1× is ${Math.round(unitMs * 1e6)} ns` }),
  );
}

console.log(
  `${title}. Node ${process.versions.node}. Medians, as multiples of new URL(url).hostname on the same URLs.`,
);
for (const [name, urls, goal, libraryGoal, levelGoal] of [
  ['URLs of rulesets', listed, 4, 2.5, 2.4],
  ['unlisted', unlisted, 1.5, 0.6, 0.9],
  ["the list's hosts", onList, 2, undefined, undefined],
] as const) {
  compare(
    urls,
    [`decide a page load, ${name}`, pageLoads, goal],
    [`decide a part of a page, ${name}`, partsOfPages, goal],
    [`tryRewrite, ${name}`, rewriting(engine), libraryGoal],
    [`tryRewrite at "all", ${name}`, rewriting(atAllSites), levelGoal],
  );
}

const [few, many] = [10, 10_000].map((count) =>
  compile([
    simpleRuleset(
      Array.from({ length: count }, (_, i) => `www.*.site${i}.com`),
      undefined,
    ),
  ]),
);
const mixed = unlisted.slice(0, 100_000).map((url, i) => (i % 10 ? url : `http://www.a.site${i % 20 ? i : 1}.com/`));
const { ratios } = lookupRatios(mixed, [rewriting(few!), rewriting(many!)]);
show({ name: '10,000 complex wildcards, against 10', value: ratios[1]! / ratios[0]!, unit: '×', goal: 2 });

const reference = referenceEngine(rulesets);
const wrong = [...listed, ...unlisted].find((url) => engine.tryRewrite(url) !== reference.tryRewrite(url));
if (wrong) throw new Error(`the engine and the reference disagree on ${wrong}`);
