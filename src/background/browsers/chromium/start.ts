import { main } from '../../main.js';
import { registerContentScripts } from '../../repair/content-scripts.js';
import { ExcludedPages } from '../../tabs/excluded-pages.js';
import { SecureCookies } from '../../tabs/secure-cookies.js';
import type { Platform } from '../platform.js';
import { listenToChromium } from './events.js';
import { serveHook } from './hook.js';
import { ruleInstaller } from './install-rules.js';
import { privateMemory } from './private-memory.js';
import { endLapsedLease, followPrivateTabs } from './private-tabs.js';
import { TemporaryRules } from './temporary-rules.js';

function platformFor(isPrivate: boolean, temporary: TemporaryRules): Platform {
  const installRules = ruleInstaller(isPrivate);
  return {
    servesNormal: !isPrivate,
    servesPrivate: isPrivate,
    privateMemory: privateMemory(),
    isAlwaysPrivate: false,
    hasHook: true,
    async install(state) {
      await installRules(state);
      // The scripts hold for both kinds of window, and have one writer.
      if (!isPrivate) await registerContentScripts(state);
    },
    readPolicy: () => chrome.storage.managed.get(),
    isErrorPage: (_, top) => top?.errorOccurred === true,
    isFreshErrorPage: async () => false,
    // Its Back button skips an error page, as the user never touched that.
    replacePage: async () => false,
    sameContextAs: () => ({}),
    // A worker has the proxy of the windows that it serves, and no tab has one of its own.
    fetchAsTab: (_tab, _route, origin, request) => request(origin),
    goBack: (tabId) =>
      chrome.tabs.goBack(tabId).then(
        () => true,
        () => false,
      ),
    backSkipsUntouched: true,
    redirectTab: (tabId, redirect) => temporary.redirectTab(tabId, redirect),
  };
}

export function startInChromium(): void {
  // Chromium runs a second worker for private windows, without which neither the hook nor the warning page could load there.
  const isPrivate = chrome.extension.inIncognitoContext;
  const temporary = new TemporaryRules(isPrivate);
  const { store, listening, commands } = main(platformFor(isPrivate, temporary));

  commands.hook = serveHook(store, listening, temporary);
  listenToChromium(store, listening, temporary);
  if (isPrivate) followPrivateTabs(store);
  else endLapsedLease();

  const cookies = new SecureCookies(store);
  cookies.listen(true);
  // The permissions decide which rules work, and whether there is an API for cookies.
  for (const event of [chrome.permissions.onAdded, chrome.permissions.onRemoved]) {
    event.addListener(() => {
      store.reinstall();
      cookies.listen(true);
    });
  }

  // A listener that is added this late misses the event that wakes the worker, but a start reads all tabs anyway.
  const excludedPages = new ExcludedPages(listening.toolbar);
  store.onChange(() => excludedPages.listen(ExcludedPages.sitesOf(store)));
}
