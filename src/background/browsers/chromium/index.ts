import { registerContentScripts } from '../../repair/content-scripts.js';
import { start } from '../../start.js';
import { ExcludedPages } from '../../tabs/excluded-pages.js';
import { SecureCookies } from '../../tabs/secure-cookies.js';
import { listenToChromium } from './events.js';
import { serveHook } from './hook.js';
import { hasSiteAccess, installRules } from './install-rules.js';
import { TemporaryRules } from './temporary-rules.js';
import { PRIVATE_MEMORY } from './private-memory.js';
import { endLapsedLease, followPrivateTabs } from './private-tabs.js';

// Chromium runs a second worker for private windows, without which neither the hook nor the warning page could load there.
const isPrivate = chrome.extension.inIncognitoContext;
const passing = new TemporaryRules(isPrivate);

const { background, commands } = start({
  servesNormal: !isPrivate,
  servesPrivate: isPrivate,
  privateMemory: PRIVATE_MEMORY,
  isAlwaysPrivate: false,
  hasHook: true,
  async install(state) {
    await installRules(state, isPrivate);
    // The scripts hold for both kinds of window, and have one writer.
    if (!isPrivate) await registerContentScripts(state);
  },
  readPolicy: () => chrome.storage.managed.get(),
  isErrorPage: (_, top) => top?.errorOccurred === true,
  // Its Back button skips an error page, as the user never touched that.
  replacePage: async () => false,
  sameContextAs: () => ({}),
  mayFetchFor: () => true,
  goBack: (tabId) =>
    chrome.tabs.goBack(tabId).then(
      () => true,
      () => false,
    ),
  backSkipsUntouched: true,
  wouldLoseOpener: async () => false,
  // Without site access, Chromium drops every redirect.
  detour: (tabId, detour) => passing.detour(tabId, detour).then(hasSiteAccess),
  endDetour: (tabId) => passing.endDetour(tabId),
});
const { store } = background;

commands.hook = serveHook(background, passing, isPrivate);
listenToChromium(background, passing, isPrivate);
if (isPrivate) followPrivateTabs(store);
else endLapsedLease();

const cookies = new SecureCookies(background);
cookies.listen(true);
// The permissions decide which rules work, and whether there is an API for cookies.
for (const event of [chrome.permissions.onAdded, chrome.permissions.onRemoved]) {
  event.addListener(() => {
    store.reinstall();
    cookies.listen(true);
  });
}

// A listener that is added this late misses the event that wakes the worker, but a start looks at all tabs anyway.
const excludedPages = new ExcludedPages(background.toolbar);
store.onChange(() => excludedPages.listen(ExcludedPages.sitesOf(store)));
