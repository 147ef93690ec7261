import { httpsOnlyRules } from '../../src/core/dnr/control/settings-rules.js';
import { PRIORITY } from '../../src/core/dnr/control/priorities.js';
import { doubtRules, tryRules } from '../../src/core/dnr/control/try-rules.js';
import { triesAllPages } from '../../src/core/policy/policy.js';
import { maskOf } from '../../src/core/dnr/control/variants.js';
import { dnrModel } from './dnr-model.js';
import { destination } from './rulesets.js';

/** Every rule that the extension has on with these settings. */
export function installedRules({ index, files, inDoubt }, settings) {
  const isOn = ({ mask }) => mask & maskOf(settings);
  return [
    ...index.rulesets.filter(isOn).flatMap(({ id }) => files.get(id)),
    ...index.hooks.filter(isOn).map(({ rule }) => rule),
    ...(triesAllPages(settings) ? [...tryRules([], []), ...doubtRules(inDoubt, PRIORITY.packagedTry)] : []),
    ...(settings.httpsOnly ? httpsOnlyRules(settings.httpsOnlyExempt) : []),
  ];
}

/** A browser's own upgrade keeps a trailing dot, which counts as the same answer. */
export const comparable = (url) =>
  URL.canParse(url) ? new URL(url).href.replace(/^(\w+:\/\/[^/]*?)\.+(:\d+)?\//, '$1$2/') : url;

/**
 * The URLs that the rules get wrong. A navigation must get the policy's answer, or reach the hook.
 * A subresource may also be left alone; in HTTPS-only mode it is then upgraded in place.
 */
export function faultsOf(rules, policy, urls) {
  const model = dnrModel(rules);
  return urls.flatMap((url) => {
    const wanted = comparable(destination(policy, url));
    const asPart = comparable(destination(policy, url, ''));
    const fallback = comparable(policy.settings.httpsOnly ? url.replace('http', 'https') : url);
    const [page, image] = ['main_frame', 'image'].map((type) => comparable(model(url, type)));
    return [wanted, 'hook'].includes(page) && [asPart, fallback].includes(image) ? [] : { url, wanted, page, image };
  });
}
