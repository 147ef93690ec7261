import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BrowserName } from '../scripts/browser/machine.js';

import { GECKO_ID } from '../scripts/build/manifests.js';

/** Writes the least that any upgrader must do, a single rule for `hosts`, to show what the browser itself charges. */
export function writeLeastExtension(
  name: BrowserName,
  hosts: readonly string[],
  folder: string,
  hasScript = false,
): string {
  const script = {
    js: ['empty.js'],
    matches: ['https://*/*'],
    all_frames: true,
    run_at: 'document_start',
    world: 'MAIN',
  };
  const base = {
    manifest_version: 3,
    name: 'Least',
    version: '1',
    host_permissions: ['<all_urls>'],
    ...(hasScript && { content_scripts: [script] }),
  };
  // A rule that names no types leaves page loads alone.
  const resourceTypes = ['main_frame', 'sub_frame', 'script', 'stylesheet', 'image', 'xmlhttprequest', 'websocket'];
  const rule = { id: 1, action: { type: 'upgradeScheme' }, condition: { requestDomains: hosts, resourceTypes } };
  const files = {
    chromium: {
      'manifest.json': JSON.stringify({
        ...base,
        permissions: ['declarativeNetRequest'],
        declarative_net_request: { rule_resources: [{ id: 'rules', enabled: true, path: 'rules.json' }] },
      }),
      'rules.json': JSON.stringify([rule]),
    },
    firefox: {
      'manifest.json': JSON.stringify({
        ...base,
        permissions: ['webRequest', 'webRequestBlocking'],
        background: { scripts: ['background.js'] },
        browser_specific_settings: { gecko: { id: GECKO_ID } },
      }),
      'background.js': `browser.webRequest.onBeforeRequest.addListener(
        ({ url }) => ({ upgradeToSecure: ${JSON.stringify(hosts)}.includes(url.split('/')[2]) }),
        { urls: ['http://*/*'] }, ['blocking']);`,
    },
  };
  mkdirSync(folder, { recursive: true });
  for (const [file, content] of Object.entries(files[name])) writeFileSync(join(folder, file), content);
  writeFileSync(join(folder, 'empty.js'), ';');
  return folder;
}
