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
