import browser from 'webextension-polyfill';
import type { CommandName, Envelope, Input, Output, Reply } from '../contract/commands.js';

export const IS_PRIVATE = browser.extension.inIncognitoContext === true;

/** Runs a command in the background. A refusal becomes an error whose message is fit to show. */
export async function send<N extends CommandName>(command: N, input: Input<N>): Promise<Output<N>> {
  const envelope: Envelope<N> = { command, input, isPrivate: IS_PRIVATE };
  const reply: Reply<N> = await browser.runtime.sendMessage(envelope);
  if ('error' in reply) throw new Error(reply.error);
  return reply.value;
}

/** Changes come in bursts. */
const BURST_MS = 200;

/** Calls `refresh` after the background has stored something, as another page or a load may have changed it. */
export function onStoredChange(refresh: () => Promise<unknown>): void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  browser.storage.onChanged.addListener(() => {
    clearTimeout(timer);
    timer = setTimeout(() => void (document.hidden || refresh().catch(console.warn)), BURST_MS);
  });
}
