import browser from 'webextension-polyfill';
import type { Envelope, Reply } from '../../contract/commands.js';
import { OPTIONS_PAGE, WELCOME_PAGE } from '../../contract/pages.js';
import type { PageMessage } from '../../contract/repair.js';
import { messageOf } from '../../core/errors.js';
import type { Platform } from '../browsers/platform.js';
import type { BrowsingModes } from '../browsing-modes.js';
import { refusal } from '../sentences.js';
import type { HearPage } from '../repair/page-messages.js';
import { type Readiness, stayingAwake } from '../timing.js';
import { type Handlers, isAllowedInPrivate } from './contract.js';

type Sender = browser.Runtime.MessageSender;

/** A content script has our id too, but a web page's address. */
function isFrom({ id, url }: Sender, path: string): boolean {
  return id === browser.runtime.id && url?.startsWith(browser.runtime.getURL(path)) === true;
}

/** Only Upshift's own pages may send a command. */
export function answerMessages(
  platform: Platform,
  modes: BrowsingModes,
  { ready }: Readiness,
  commands: Handlers,
  hearPage: HearPage,
): void {
  const answer = async ({ command, input, isPrivate }: Envelope, sender: Sender): Promise<Reply> => {
    const mode = modes.of(isPrivate !== false || sender.tab?.incognito === true);
    const isDeliberate = isFrom(sender, OPTIONS_PAGE) || isFrom(sender, WELCOME_PAGE);
    const maySave = !mode.isPrivate || (platform.isAlwaysPrivate && isDeliberate);
    try {
      await ready;
      if (!Object.hasOwn(commands, command)) throw refusal('errorUnknownCommand');
      if (!maySave && !isAllowedInPrivate(command, input)) throw refusal('errorPrivate');
      return { value: await stayingAwake(async () => commands[command](input as never, { mode, maySave })) };
    } catch (error) {
      return { error: messageOf(error) };
    }
  };
  browser.runtime.onMessage.addListener((message: unknown, sender: Sender) => {
    if (isFrom(sender, 'src/')) return typeof message === 'object' ? answer(message as Envelope, sender) : undefined;
    const fromPage = message as PageMessage | undefined;
    return fromPage?.kind && ready.then(() => hearPage(fromPage, sender));
  });
}
