import { start } from '../start.js';
import { serveHook } from './hook.js';
import { observeUpgrades } from './observe.js';
import { installRules } from './install-rules.js';

const isPrivate = chrome.extension.inIncognitoContext;
const { store, activity } = start({
  hasHook: true,
  servesNormal: !isPrivate,
  servesPrivate: isPrivate,
  storesBytes: false,
  install: (state) => installRules(state, isPrivate),
});
serveHook(store, isPrivate);
observeUpgrades(store, activity, isPrivate);
