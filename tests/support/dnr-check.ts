import { allowanceRules } from '../../src/core/dnr/control/allowance-rules.js';
import { levelRules } from '../../src/core/dnr/control/level-rules.js';
import { knownHttpRules } from '../../src/core/dnr/control/https-first-rules.js';
import { maskFor } from '../../src/core/dnr/control/variants.js';
import { DEFAULT_POLICY } from '../../src/core/policy/policy.js';
import { dnrModel } from './dnr-model.js';
import { destination, layerOf } from './rulesets.js';

/** Every rule that the extension has on with these settings. Known HTTP hosts need the `rulesets` that were packaged. */
export function installedRules({ index, files }, own, knownHttp = [], rulesets = []) {
  const settings = { ...DEFAULT_POLICY, ...own };
  const isOn = ({ mask }) => mask & maskFor(settings);
  return [
    ...index.rulesets.filter(isOn).flatMap(({ id }) => files.get(id)),
    ...index.hooks.filter(isOn).map(({ rule }) => rule),
    ...levelRules(settings),
    ...(settings.level === 'all' && knownHttp.length > 0
      ? knownHttpRules(knownHttp, { ...settings, packaged: layerOf('packaged', rulesets).index })
      : []),
    ...allowanceRules(settings.allowances, settings.level),
  ];
}

/** The settings for one of the variants in which rules are compiled. */
export const settingsFor = ({ httpsOnly, ...flags }, level = 'known') => ({
  ...flags,
  level: httpsOnly ? 'strict' : level,
});

/** A browser's own upgrade keeps a trailing dot, which counts as the same answer. */
export const comparable = (url) =>
  URL.canParse(url) ? new URL(url).href.replace(/^(\w+:\/\/[^/]*?)\.+(:\d+)?\//, '$1$2/') : url;

/**
 * The URLs that the rules get wrong. A navigation must get the policy's answer, or reach the hook.
 * A subresource may also be left alone; at the level "Strict" it is then upgraded in place.
 */
export function faultsOf(rules, policy, urls) {
  const model = dnrModel(rules);
  return urls.flatMap((url) => {
    const wanted = comparable(destination(policy, url));
    const asPart = comparable(destination(policy, url, ''));
    const fallback = comparable(policy.settings.level === 'strict' ? url.replace('http', 'https') : url);
    const [page, image] = ['main_frame', 'image'].map((type) => comparable(model(url, type)));
    return [wanted, 'hook'].includes(page) && [asPart, fallback].includes(image) ? [] : { url, wanted, page, image };
  });
}
