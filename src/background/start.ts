import browser from 'webextension-polyfill';
import type { Envelope, Reply } from '../contract/commands.js';
import { OPTIONS_PAGE, WELCOME_PAGE } from '../contract/pages.js';
import type { RelayMessage } from '../contract/repair.js';
import { messageOf } from '../core/errors.js';
import { Background } from './background.js';
import { type Handlers, isAllowedInPrivate, refusal } from './commands/contract.js';
import { handlers } from './commands/handlers.js';
import type { Platform } from './browsers/platform.js';
import { stayingAwake } from './timing.js';
import { updateWhenUnasked } from './updates.js';

type Sender = browser.Runtime.MessageSender;

/** A content script has our id too, but a web page's address. */
function isFrom({ id, url }: Sender, path: string): boolean {
  return id === browser.runtime.id && url?.startsWith(browser.runtime.getURL(path)) === true;
}

async function welcome({ reason }: browser.Runtime.OnInstalledDetailsType): Promise<void> {
  if (reason !== 'install' || (await browser.management.getSelf()).installType === 'admin') return;
  await browser.tabs.create({ url: browser.runtime.getURL(WELCOME_PAGE) });
}

/**
 * Registers the shared listeners at once, as a background that sleeps must. None of them fires for an HTTPS page that
 * simply loads. A browser's own entry point adds its commands to `commands`.
 */
export function start(platform: Platform): { background: Background; commands: Handlers } {
  const background = new Background(platform);
  const commands = handlers(background);

  const answer = async ({ command, input, isPrivate: claimed }: Envelope, sender: Sender): Promise<Reply> => {
    // What is not known to be a normal window counts as private.
    const isPrivate = claimed !== false || sender.tab?.incognito === true || !platform.servesNormal;
    const isDeliberate = isFrom(sender, OPTIONS_PAGE) || isFrom(sender, WELCOME_PAGE);
    const maySave = !isPrivate || (platform.isAlwaysPrivate && isDeliberate);
    try {
      await background.ready;
      if (!Object.hasOwn(commands, command)) throw refusal('errorUnknownCommand');
      if (!maySave && !isAllowedInPrivate(command, input)) throw refusal('errorPrivate');
      return { value: await stayingAwake(async () => commands[command](input as never, { isPrivate, maySave })) };
    } catch (error) {
      return { error: messageOf(error) };
    }
  };
  browser.runtime.onMessage.addListener((message: unknown, sender: Sender) => {
    if (isFrom(sender, 'src/')) return answer(message as Envelope, sender);
    const relayed = message as RelayMessage | undefined;
    return relayed?.kind && background.ready.then(() => background.repairs.hear(relayed, sender));
  });

  const forgetClosed = (): void => void background.forgetClosed().catch(console.error);
  if (platform.servesPrivate) browser.windows.onRemoved.addListener(forgetClosed);
  updateWhenUnasked();
  // Listening is what makes the browser start the background at these times.
  browser.runtime.onStartup.addListener(() => undefined);
  browser.runtime.onInstalled.addListener((details) => {
    if (!platform.servesNormal) return;
    welcome(details).catch(console.warn);
    // Reading the statistics erases what an earlier format held about the visited sites.
    background.stats.loaded().catch(console.warn);
  });
  return { background, commands };
}
