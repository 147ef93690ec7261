import browser from 'webextension-polyfill';
import { messageOf } from '../core/errors.js';
import type { Envelope, Reply } from '../pages/messages.js';
import { Activity } from './activity/activity.js';
import { handlers, isAllowedInPrivate, refusal } from './commands/handlers.js';
import { secureCookies } from './activity/secure-cookies.js';
import { type Platform, stayingAwake } from './platform.js';
import { Store } from './storage/store.js';
import { Updater } from './channels/updater.js';

/** A content script has our id too, but a web page's address. */
function isOwnPage({ id, url }: browser.Runtime.MessageSender): boolean {
  return id === browser.runtime.id && url?.startsWith(browser.runtime.getURL('src/')) === true;
}

/** Registers every shared listener at once, as a background that sleeps must. */
export function start(platform: Platform): { store: Store; activity: Activity } {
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
      await activity.ready;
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
  // Listening is what makes the browser start the background at these times.
  browser.runtime.onStartup.addListener(() => undefined);
  browser.runtime.onInstalled.addListener(() => undefined);
  return { store, activity };
}
