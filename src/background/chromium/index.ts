import { ExcludedPages } from '../tabs/excluded-pages.js';
import { start } from '../start.js';
import type { Toolkit } from '../toolkit/index.js';
import { serveHook } from './hook.js';
import { installRules } from './install-rules.js';
import { observeUpgrades } from './observe.js';
import { followOwnUpgrading } from './own-upgrading.js';
import { PassingRules } from './passing-rules.js';

declare function importScripts(path: string): void;

/** A service worker has no `import()`. */
async function toolkit(): Promise<Toolkit> {
  if (!globalThis.upshiftToolkit) importScripts('/toolkit.js');
  return globalThis.upshiftToolkit!;
}
// Later, it may load only scripts that it loaded while it was installed.
self.addEventListener('install', () => void toolkit());

const isPrivate = chrome.extension.inIncognitoContext;
const { store, activity, commands } = start({
  name: 'chromium',
  servesNormal: !isPrivate,
  servesPrivate: isPrivate,
  install: (state) => installRules(state, isPrivate, toolkit),
  toolkit,
});
const passing = new PassingRules(isPrivate);
commands.hook = serveHook(store, activity, passing, isPrivate);
observeUpgrades(store, activity, passing, isPrivate);
followOwnUpgrading(store, activity, isPrivate);
for (const watch of [activity.watch, activity.clickWatch]) watch.clearLeftovers();

for (const event of [chrome.permissions.onAdded, chrome.permissions.onRemoved])
  event.addListener(() => store.reinstall());

// A listener that is added this late misses the event that wakes the worker, but a start looks at all tabs anyway.
const excludedPages = new ExcludedPages(activity.toolbar);
const onTab = (): void => store.refreshSession();
store.onChange(() => {
  excludedPages.listen(ExcludedPages.sitesOf(store));
  // A private exclusion's rule names the private tabs.
  if (store.state.session.privateSites.length > 0 && isPrivate) chrome.tabs.onCreated.addListener(onTab);
  else chrome.tabs.onCreated.removeListener(onTab);
});
