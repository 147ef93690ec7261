import browser from 'webextension-polyfill';
import { messageOf } from '../../../core/errors.js';
import { registerContentScripts } from '../../repair/content-scripts.js';
import { main } from '../../main.js';
import { sessionMemory } from '../../storage/memory.js';
import { listenToFirefox } from './events.js';
import { markFormAnswers } from './form-answers.js';
import { FIREFOX_TABS } from './tab-control.js';
import { listenBySettings } from './waking-listeners.js';

async function readPolicy(): Promise<Record<string, unknown>> {
  try {
    return await browser.storage.managed.get();
  } catch (error) {
    // This is how Firefox says that nothing is managed. See `storage.managed` on MDN.
    if (messageOf(error).includes('Managed storage manifest not found')) return {};
    throw error;
  }
}

export function startInFirefox(): void {
  const { store, listening } = main({
    ...FIREFOX_TABS,
    servesNormal: true,
    servesPrivate: true,
    privateMemory: sessionMemory('private/'),
    // Under "Never remember history", even the background is private.
    isAlwaysPrivate: browser.extension.inIncognitoContext === true,
    hasHook: false,
    async install(state) {
      if (await registerContentScripts(state)) await markFormAnswers(state);
    },
    readPolicy,
  });
  listenToFirefox(store, listening);
  listenBySettings(store, listening);
}
