import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { Network } from '../../scripts/browser/network.js';
import { packageRules } from '../../src/core/dnr/compile.js';
import { anyKnownHttp, anyRequests, anySettings, LISTED, RULESETS, wantedFor } from '../support/any-allowances.js';
import { startChromium } from '../support/chromium.js';
import { installedRules } from '../support/dnr-check.js';
import { HOOK_ADDRESS } from '../../src/core/dnr/rule.js';
import { folderWith } from '../support/files.js';
import { policyOf, siteListOf } from '../support/rulesets.js';

const MANIFEST = {
  manifest_version: 3,
  name: 'Matcher',
  version: '1',
  permissions: ['declarativeNetRequest', 'declarativeNetRequestFeedback'],
  host_permissions: ['<all_urls>'],
  background: { service_worker: 'worker.js' },
};

/** Runs in the worker. Gives the action of the rule that wins for each request. */
async function actionsFor([rules, requests]) {
  const dnr = chrome.declarativeNetRequest;
  const removeRuleIds = (await dnr.getSessionRules()).map(({ id }) => id);
  await dnr.updateSessionRules({ removeRuleIds, addRules: rules.map((rule, i) => ({ ...rule, id: i + 1 })) });
  const outcomes = requests.map(({ url, top, tabId, method }) =>
    dnr.testMatchOutcome({ url, tabId, type: top ? 'image' : 'main_frame', method: method.toLowerCase() }),
  );
  return (await Promise.all(outcomes)).map(({ matchedRules: [won] }) => won && rules[won.ruleId - 1].action.type);
}

it("gets the policy's answers from Chromium's own matcher, for any level, allowances and known HTTP hosts", async () => {
  const network = await Network.start();
  const extension = folderWith({ 'manifest.json': JSON.stringify(MANIFEST), 'worker.js': '' });
  const { context } = await startChromium({ extension, proxy: network.port });
  onTestFinished(() => context.close().then(() => network.close()));

  const packaged = packageRules(RULESETS, undefined, LISTED);
  const cases = fc.sample(fc.tuple(anySettings, anyKnownHttp, anyRequests), { seed: 20_261_225, numRuns: 60 });
  for (const [settings, knownHttp, all] of cases) {
    // The matcher knows no frames, so each part is on a page without an allowance.
    const requests = all.map((one) => ({ ...one, top: one.top && 'http://page.example/' }));
    const installed = JSON.stringify(installedRules(packaged, settings, knownHttp, RULESETS));
    const rules = JSON.parse(installed.replaceAll(HOOK_ADDRESS, 'https://hook.test/?'));
    const actions = await context.serviceWorkers()[0].evaluate(actionsFor, [rules, requests]);
    const policy = policyOf(RULESETS, settings, siteListOf(LISTED, knownHttp));
    const differs = (one, i) =>
      // The only redirect is that to the hook, which asks the policy.
      actions[i] !== 'redirect' && (actions[i] === 'upgradeScheme') !== (wantedFor(policy, one) !== one.url);
    expect(requests.filter(differs), JSON.stringify(settings)).toEqual([]);
  }
});
