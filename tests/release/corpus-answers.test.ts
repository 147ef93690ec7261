import { join } from 'node:path';
import { parse as tldOf } from 'tldts';
import { beforeAll, describe, expect, it } from 'vitest';
import { packageRules } from '../../src/core/dnr/compile.js';
import { usageOf } from '../../src/core/dnr/rule.js';
import { VARIANTS } from '../../src/core/dnr/control/variants.js';
import { DEFAULT_POLICY, Policy } from '../../src/core/policy/policy.js';
import { hostOf, isWithinAny } from '../../src/core/host.js';
import { isLocalHost, NOT_PUBLIC } from '../../src/core/policy/local-hosts.js';
import { isPortalProbe, LEVELS } from '../../src/core/policy/levels.js';
import { loadSites } from '../../src/node/sites.js';
import { isSimple } from '../../src/core/rulesets/ruleset.js';
import { effRulesets } from '../support/corpus.js';
import {
  CRUX_FOLDER,
  cruxHosts,
  cruxOrigins,
  HAS_ANSWERS,
  EFF_RULES,
  effAnswers,
  unlistedUrls,
} from '../../scripts/samples/real-data.js';
import { comparable, faultsOf, installedRules, settingsFor } from '../support/dnr-check.js';
import { dnrModel } from '../support/dnr-model.js';
import { folderWith, upshift } from '../support/files.js';
import { urlsFromPatterns } from '../support/pattern-urls.js';
import { shuffled } from '../../scripts/samples/random.js';
import { destination, layerOf, policyOf } from '../support/rulesets.js';

describe.skipIf(!HAS_ANSWERS)("`upshift rewrite` on EFF's corpus", () => {
  it.each(['the XML', 'an encoded file'])("gives EFF's answers and changes no unlisted URL, from %s", async (form) => {
    const rules = form === 'the XML' ? EFF_RULES : join(folderWith(), 'rules.bin');
    if (rules !== EFF_RULES) await upshift(['compile', EFF_RULES, '-o', rules, '--strict']);
    const cases = [...effAnswers(), ...unlistedUrls().map((url) => [url, url])];
    const input = cases.map(([url]) => url).join('\n');
    const { status, stdout } = await upshift(['rewrite', '--rules', rules, '--strict'], { input });
    const lines = stdout.split('\n');
    expect([status, cases.length]).toEqual([0, 476_472]);
    expect(cases.filter(([, answer], i) => lines[i] !== answer).slice(0, 5)).toEqual([]);
  });
});

describe.skipIf(!HAS_ANSWERS)('`upshift rewrite --level`', () => {
  it.each(LEVELS)("gives the answers of the extension's policy at the level %s", async (level) => {
    const [rulesets, sites] = [await effRulesets(), await loadSites(CRUX_FOLDER)];
    const policy = policyOf(rulesets, { level }, sites);
    const { listed, httpOnly } = await cruxHosts();
    const onHosts = (hosts) => hosts.map((host) => `http://${host}/a`);
    const urls = [
      ...effAnswers().map(([url]) => url),
      ...onHosts(shuffled(listed, 1).slice(0, 100_000)),
      ...onHosts(httpOnly),
      ...unlistedUrls(),
    ];
    const args = ['rewrite', '--rules', EFF_RULES, '--sites', CRUX_FOLDER, '--level', level];
    const lines = (await upshift(args, { input: urls.join('\n') })).stdout.split('\n');
    expect(urls.filter((url, i) => new URL(lines[i]).href !== destination(policy, url)).slice(0, 5)).toEqual([]);
  });
});

describe.skipIf(!HAS_ANSWERS)('the level "All sites"', () => {
  it("upgrades every page of EFF's corpus and of the site list on its own host, in the policy and in Chrome", async () => {
    const [rulesets, sites, { listed, httpOnly }] = [
      await effRulesets(),
      await loadSites(CRUX_FOLDER),
      await cruxHosts(),
    ];
    const policy = policyOf(rulesets, { level: 'all' }, sites);
    const packaged = packageRules(rulesets, undefined, listed);
    const model = dnrModel(installedRules(packaged, { level: 'all' }, sites.knownHttp.hosts(), rulesets));
    const withoutHttps = new Set(httpOnly);
    const mayStayPlain = (url) => {
      const host = hostOf(url);
      const isLocal = isLocalHost(host) || !tldOf(host).isIcann || isWithinAny(host, NOT_PUBLIC);
      return isLocal || url.port !== '' || withoutHttps.has(host) || isPortalProbe(url.href, host, true);
    };
    const origins = (await cruxOrigins()).flatMap((file) =>
      file.origins.map((one) => new URL(one.replace('https', 'http')).href),
    );
    const pages = [...effAnswers().map(([url]) => url), ...origins].filter(
      (url) => url.startsWith('http:') && !mayStayPlain(new URL(url)),
    );
    const isWrong = (url) => {
      const [wanted, inChrome] = [comparable(url.replace('http', 'https')), model(url, 'main_frame')];
      return (
        comparable(destination(policy, url)) !== wanted || (inChrome !== 'hook' && comparable(inChrome) !== wanted)
      );
    };
    expect(pages.length).toBeGreaterThan(1_200_000);
    expect(pages.filter(isWrong).slice(0, 8)).toEqual([]);
  });
});

describe.skipIf(!HAS_ANSWERS)("DNR rules for EFF's corpus", () => {
  let rulesets, packaged, layer, listed, generated;
  const policyFor = (variant) => new Policy({ ...DEFAULT_POLICY, ...variant }, [layer]);
  const faultsIn = (variant, urls) => faultsOf(installedRules(packaged, variant), policyFor(variant), urls).slice(0, 8);
  beforeAll(async () => {
    rulesets = await effRulesets();
    [packaged, layer] = [packageRules(rulesets), layerOf('packaged', rulesets)];
    listed = effAnswers().map(([url]) => url);
    generated = urlsFromPatterns(
      rulesets.filter((ruleset) => !isSimple(ruleset)),
      2,
      1,
    );
  });

  it("stay within Chrome's limits, and leave fewer than 300 rulesets to the hook", () => {
    const usages = VARIANTS.map((variant) => usageOf(installedRules(packaged, settingsFor(variant))));
    expect(usages[0].rules).toBeLessThanOrEqual(20_000);
    expect(packaged.report.usage.filter(({ static: { rules, regexes } }) => rules > 30_000 || regexes > 1000)).toEqual(
      [],
    );
    expect(packaged.report.hooked.filter(({ byDefault }) => byDefault).length).toBeLessThan(300);
  });

  it('rewrite 99% of the URLs of rulesets with patterns as subresources', async ({ annotate }) => {
    const [policy, model] = [policyFor(DEFAULT_POLICY), dnrModel(installedRules(packaged, DEFAULT_POLICY))];
    const withPatterns = new Set(rulesets.filter((ruleset) => !isSimple(ruleset)).map(({ name }) => name));
    const served = listed.flatMap((url) => {
      const decision = policy.decide(url);
      return withPatterns.has(decision.source?.name) ? comparable(model(url)) === comparable(decision.url) : [];
    });
    const count = served.filter(Boolean).length;
    await annotate(`${count} of ${served.length}`);
    expect(count / served.length).toBeGreaterThanOrEqual(0.99);
  });

  it("send none of EFF's URLs anywhere but to the policy's answer", () => {
    expect(faultsIn(DEFAULT_POLICY, listed)).toEqual([]);
  });

  it('are as sound on URLs made from the patterns, and on near misses', async ({ annotate }) => {
    await annotate(`${generated.length} URLs`);
    expect(generated.length).toBeGreaterThan(100_000);
    expect(faultsIn(DEFAULT_POLICY, generated)).toEqual([]);
  });

  it.each(VARIANTS.slice(1).map((variant, i) => [settingsFor(variant), i]))(
    'are sound on a sample with %j',
    (variant, seed) => {
      expect(
        faultsIn(
          variant,
          [listed, generated].flatMap((urls) => shuffled(urls, seed).slice(0, 10_000)),
        ),
      ).toEqual([]);
    },
  );
});
