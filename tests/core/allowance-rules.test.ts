import { expect, it } from 'vitest';
import { packageRules } from '../../src/core/dnr/compile.js';
import { isWithin } from '../../src/core/host.js';
import { anyKnownHttp, anyRequests, anySettings, LISTED, RULESETS, wantedFor } from '../support/any-allowances.js';
import { installedRules } from '../support/dnr-check.js';
import { dnrModel } from '../support/dnr-model.js';
import { forAll, policyOf, siteListOf } from '../support/rulesets.js';

it('gives Chrome rules that agree with the policy for any level, allowances and known HTTP hosts', () => {
  const packaged = packageRules(RULESETS, undefined, LISTED);
  const reasons = new Set();
  forAll(
    [anySettings, anyKnownHttp, anyRequests],
    (settings, knownHttp, requests) => {
      const model = dnrModel(installedRules(packaged, settings, knownHttp, RULESETS));
      const policy = policyOf(RULESETS, settings, siteListOf(LISTED, knownHttp));
      const mayAskHook = (one) => knownHttp.some((host) => isWithin(new URL(one.url).hostname, host));
      const differs = (one) => {
        const answer = model(one.url, one.top ? 'image' : 'main_frame', one);
        return answer === 'hook' ? !mayAskHook(one) : answer !== wantedFor(policy, one);
      };
      expect(requests.filter(differs).slice(0, 2)).toEqual([]);
      for (const { url, tabId } of requests) reasons.add(policy.decide(url, undefined, tabId).reason);
    },
    600,
  );
  expect([...reasons]).toEqual(
    expect.arrayContaining(['excluded-site', 'exception', 'exempt', 'known-http', 'local', 'portal-probe']),
  );
});
