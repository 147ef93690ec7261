import browser from 'webextension-polyfill';
import { messageOf } from '../core/errors.js';
import type { Envelope, Reply } from '../contract/commands.js';
import { WELCOME_PAGE } from '../contract/pages.js';
import { Activity } from './tabs/activity.js';
import { secureCookies } from './tabs/secure-cookies.js';
import { Updater } from './channels/updater.js';
import { type Handlers, isAllowedInPrivate, refusal } from './commands/contract.js';
import { handlers } from './commands/handlers.js';
import { type Platform, stayingAwake } from './platform.js';
import { Store } from './storage/store.js';

/** A content script has our id too, but a web page's address. */
function isOwnPage({ id, url }: browser.Runtime.MessageSender): boolean {
  return id === browser.runtime.id && url?.startsWith(browser.runtime.getURL('src/')) === true;
}

async function welcome({ reason }: browser.Runtime.OnInstalledDetailsType): Promise<void> {
  if (reason !== 'install' || (await browser.management.getSelf()).installType === 'admin') return;
  await browser.tabs.create({ url: browser.runtime.getURL(WELCOME_PAGE) });
}

/**
 * Registers the shared listeners at once, as a background that sleeps must. None of them fires for an HTTPS page that
 * simply loads. A browser's own entry point adds its commands to `commands`.
 */
export function start(platform: Platform): { store: Store; activity: Activity; commands: Handlers } {
  const store = new Store(platform);
  const activity = new Activity(store);
  const commands = handlers(store, activity, new Updater(store));
  secureCookies(store);

  const answer = async (
    { command, input, isPrivate: claimed }: Envelope,
    sender: browser.Runtime.MessageSender,
  ): Promise<Reply> => {
    // What is not known to be a normal window counts as private.
    const isPrivate = claimed !== false || sender.tab?.incognito === true || !platform.servesNormal;
    try {
      await store.loaded;
      if (!Object.hasOwn(commands, command)) throw refusal('errorUnknownCommand');
      if (isPrivate && !isAllowedInPrivate(command, input)) throw refusal('errorPrivate');
      return { value: await stayingAwake(async () => commands[command](input as never, isPrivate)) };
    } catch (error) {
      return { error: messageOf(error) };
    }
  };
  browser.runtime.onMessage.addListener((message: unknown, sender: browser.Runtime.MessageSender) =>
    isOwnPage(sender) ? answer(message as Envelope, sender) : undefined,
  );
  // What a private window leaves in memory must go with it. Android has no windows.
  if (platform.servesPrivate) {
    browser.windows?.onRemoved.addListener(() => {
      store.refreshSession();
      activity.tabs.prune().catch(console.error);
    });
  }
  // Listening is what makes the browser start the background at these times.
  browser.runtime.onStartup.addListener(() => undefined);
  browser.runtime.onInstalled.addListener(
    (details) => void (platform.servesNormal && welcome(details).catch(console.warn)),
  );
  return { store, activity, commands };
}
