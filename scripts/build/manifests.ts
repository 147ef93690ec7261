import base from '../../manifest.json' with { type: 'json' };
import project from '../../package.json' with { type: 'json' };
import type { DnrIndex } from '../../src/core/dnr/emit/static-files.js';
import { DEFAULT_VARIANT } from '../../src/core/dnr/control/variants.js';

export const TARGETS = ['chrome', 'firefox'] as const;
export type Target = (typeof TARGETS)[number];

export const GECKO_ID = '{6f1d5c0e-8b7a-4c52-9e34-2d5a7b1c9f40}';

/** The manifest whose files the bundler follows. */
export function manifestFor(target: Target): Record<string, unknown> {
  const shared = { ...base, version: project.version };
  if (target === 'chrome') {
    return {
      ...shared,
      minimum_chrome_version: '128',
      permissions: [...base.permissions, 'declarativeNetRequest'],
      background: { service_worker: 'src/background/chromium/index.ts', type: 'module' },
      // Otherwise neither the hook nor the warning page can load in a private window.
      incognito: 'split',
      storage: { managed_schema: 'managed-schema.json' },
    };
  }
  return {
    ...shared,
    permissions: [...base.permissions, 'webRequestBlocking'],
    background: { scripts: ['src/background/firefox/index.ts'], type: 'module' },
    browser_specific_settings: {
      gecko: { id: GECKO_ID, strict_min_version: '140.0', data_collection_permissions: { required: ['none'] } },
    },
  };
}

/** The part of Chrome's manifest that names no source file. It is added after bundling. */
export function chromeRuleKeys({ rulesets }: DnrIndex): Record<string, unknown> {
  return {
    declarative_net_request: {
      rule_resources: rulesets.map(({ id, mask }) => ({
        id,
        enabled: (mask & DEFAULT_VARIANT) !== 0,
        path: `rules/${id}.json`,
      })),
    },
    web_accessible_resources: [{ resources: ['hook/*'], matches: ['<all_urls>'], use_dynamic_url: true }],
  };
}
