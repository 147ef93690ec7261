import browser from 'webextension-polyfill';
import { WELCOME_PAGE } from '../contract/pages.js';
import { isUnderWay } from '../core/navigation/phases.js';
import type { TabListening } from './browsers/common-events.js';
import type { Platform } from './browsers/platform.js';
import { Watch } from './browsers/watch.js';
import { browsingModes } from './browsing-modes.js';
import { Updater } from './channels/updater.js';
import { backupCommands } from './commands/backup-commands.js';
import { channelCommands } from './commands/channel-commands.js';
import type { Handlers } from './commands/contract.js';
import { answerMessages } from './commands/messages.js';
import { popupCommands } from './commands/popup-view.js';
import { questionCommands } from './commands/question-commands.js';
import { ruleCommands } from './commands/rule-commands.js';
import { settingCommands } from './commands/setting-commands.js';
import { siteCommands } from './commands/site-commands.js';
import { SITE_SWITCH, switchSite } from './commands/site-switch.js';
import { tabCommands } from './commands/tab-commands.js';
import { optionsView } from './commands/views.js';
import { tabEffects } from './effects/index.js';
import { listenForFormsInOpenPages } from './repair/content-scripts.js';
import { pageMessages } from './repair/page-messages.js';
import { Store } from './settings/store.js';
import { WorkedSites } from './settings/worked-sites.js';
import { Stats } from './storage/statistics.js';
import { TabRunner } from './tab-runner.js';
import { closingListener, forgetClosed, forgetMovedOn, holdsForTabs } from './tabs/closed-tabs.js';
import { Subresources } from './tabs/subresources.js';
import { TabRecords } from './tabs/tab-records.js';
import { Toolbar } from './tabs/toolbar.js';
import { pause, Readiness } from './timing.js';
import { updateWhenIdle } from './updates.js';

/** Most starts are for a page load. Work that can wait leaves it this long, as every call to the browser slows it. */
const FIRST_LOAD_MS = 200;

async function welcome({ reason }: browser.Runtime.OnInstalledDetailsType): Promise<void> {
  if (reason !== 'install' || (await browser.management.getSelf()).installType === 'admin') return;
  await browser.tabs.create({ url: browser.runtime.getURL(WELCOME_PAGE) });
}

/**
 * Puts the background together, and registers the shared listeners at once, as a background that sleeps must. None of them
 * fires for an HTTPS page that simply loads. A browser's own entry point adds its listeners, and its commands to `commands`.
 */
export function main(platform: Platform): { store: Store; listening: TabListening; commands: Handlers } {
  const store = new Store(platform);
  const stats = new Stats();
  const workedSites = new WorkedSites(store);
  const modes = browsingModes(store, stats, workedSites);
  const records = new TabRecords(modes);
  const readiness = new Readiness(Promise.all([store.loaded, records.load()]));
  const toolbar = new Toolbar(platform, store, records, readiness);
  const isAnyLoading = (): boolean => records.tabs().some(({ tabId }) => isUnderWay(records.stateOf(tabId).navigation));
  const watches = { traffic: new Watch(isAnyLoading), subresources: new Watch(), clicks: new Watch() };

  const effects = tabEffects(platform, store, records, toolbar, watches);
  const runner = new TabRunner(platform, records, watches, effects, () => closings.listen());
  const subresources = new Subresources(records, runner, watches);
  const forgetClosedTabs = async (): Promise<void> => {
    await forgetClosed(store, records, runner);
    if (!holdsForTabs(store, records)) closings.stop();
  };
  const closings = closingListener(readiness.defer(forgetClosedTabs));
  store.onChange(() => holdsForTabs(store, records) && closings.listen());
  if (platform.servesPrivate) browser.windows.onRemoved.addListener(readiness.defer(forgetClosedTabs));

  const commands: Handlers = {
    ...settingCommands(store, stats),
    ...siteCommands(store),
    ...ruleCommands(store),
    ...channelCommands(store, new Updater(store)),
    ...backupCommands(store),
    ...popupCommands(store, stats, records, runner, toolbar),
    ...tabCommands(platform, store, records, runner),
    ...questionCommands(platform, store, records, runner),
    async options(_, caller) {
      // Tabs may have closed, and their exceptions with them.
      await forgetClosedTabs();
      await workedSites.check();
      return optionsView(store, stats, caller, platform.hasHook);
    },
    hook: () => null,
  };
  answerMessages(platform, modes, readiness, commands, pageMessages(store, records, runner, subresources));

  // A refusal has no page to show on. The icon stays as it is.
  browser.commands.onCommand.addListener(
    readiness.defer((name: string) => name === SITE_SWITCH && switchSite(modes, commands).catch(console.warn)),
  );
  updateWhenIdle();
  // Listening is what makes the browser start the background at these times.
  browser.runtime.onStartup.addListener(readiness.defer<void>(() => listenForFormsInOpenPages(store.state)));
  browser.runtime.onInstalled.addListener((details) => {
    if (!platform.servesNormal) return;
    welcome(details).catch(console.warn);
    // Reading the statistics erases what an earlier format held about the visited sites.
    stats.loaded().catch(console.warn);
  });

  const catchUp = async (): Promise<void> => {
    runner.resume();
    await pause(FIRST_LOAD_MS);
    await Promise.all([store.catchUp(), forgetMovedOn(platform, records, runner).then(forgetClosedTabs)]);
  };
  readiness.defer(catchUp)(undefined);
  return { store, commands, listening: { records, runner, subresources, toolbar, watches, readiness } };
}
