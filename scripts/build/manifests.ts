import base from '../../manifest.json' with { type: 'json' };
import project from '../../package.json' with { type: 'json' };
import { DEFAULT_VARIANT } from '../../src/core/dnr/control/variants.js';
import { quote, UpshiftError } from '../../src/core/errors.js';
import { HOOK_PAGE } from '../../src/contract/pages.js';
import type { RulesInfo } from '../../src/contract/views.js';
import type { RuleBundle } from './rule-bundle.js';

export const TARGETS = ['chrome', 'firefox'] as const;
export type Target = (typeof TARGETS)[number];

export const GECKO_ID = '{6f1d5c0e-8b7a-4c52-9e34-2d5a7b1c9f40}';

/** Mozilla signs an id for one account only, so whoever else has a build signed needs their own. */
export function geckoId(): string {
  const id = process.env.UPSHIFT_ADDON_ID?.trim() || GECKO_ID;
  if (/^(?:\{[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\}|[\w.-]*@[\w.-]+)$/i.test(id) && id.length <= 80) return id;
  throw new UpshiftError(
    `UPSHIFT_ADDON_ID is ${quote(id)}; expected an id such as upshift@example.org, or a GUID in braces`,
  );
}

/** Both stores take up to four numbers, each below 65,536. Release 0.2.0 with the list of July 2026 is 0.2.0.2607. */
export function extensionVersion({ sites }: RulesInfo): string {
  if (!/^\d+\.\d+\.\d+$/.test(project.version))
    throw new UpshiftError('the version must be three numbers, or no store will take it', { file: 'package.json' });
  return sites?.month ? `${project.version}.${Number(sites.month.slice(2).replace('-', ''))}` : project.version;
}

/** The manifest whose pages the bundler follows. */
export function manifestFor(target: Target, info: RulesInfo): Record<string, unknown> {
  const shared = { ...base, version: extensionVersion(info) };
  if (target === 'chrome') {
    return {
      ...shared,
      minimum_chrome_version: '128',
      permissions: [...base.permissions, 'declarativeNetRequest'],
      optional_permissions: ['cookies'],
      // Otherwise neither the hook nor the warning page can load in a private window.
      incognito: 'split',
      storage: { managed_schema: 'managed-schema.json' },
    };
  }
  return {
    ...shared,
    // Otherwise the button starts hidden in the extensions menu.
    action: { ...base.action, default_area: 'navbar' },
    // Opening a warning in a form's container needs `cookies`, and marking a form's answer needs a rule. Firefox prompts for neither.
    permissions: [...base.permissions, 'webRequestBlocking', 'cookies', 'declarativeNetRequestWithHostAccess'],
    browser_specific_settings: {
      gecko: { id: geckoId(), strict_min_version: '140.0', data_collection_permissions: { required: ['none'] } },
    },
  };
}

/** The part of the manifest that names files which are made apart from the pages. */
export function laterKeys(target: Target, { rulesets }: RuleBundle['index']): Record<string, unknown> {
  if (target === 'firefox') return { background: { scripts: ['background.js'], type: 'module' } };
  const resources = rulesets.map(({ id, mask }) => ({
    id,
    enabled: (mask & DEFAULT_VARIANT) !== 0,
    path: `rules/${id}.json`,
  }));
  return {
    background: { service_worker: 'background.js' },
    declarative_net_request: { rule_resources: resources },
    // Not `use_dynamic_url`: with it, some versions of Chrome drop the query of a rule's redirect.
    web_accessible_resources: [{ resources: [HOOK_PAGE], matches: ['<all_urls>'] }],
  };
}
