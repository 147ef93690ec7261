import { ownGlobals } from './globals.js';

/** Stands in for `webextension-polyfill`. */
export default new Proxy({}, { get: (_, name) => ownGlobals()?.chrome[name] });
