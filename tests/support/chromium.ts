import { createHash } from 'node:crypto';
import { readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { launchChromium } from '../../scripts/browser/launch.js';
import { countWorkerStarts, stopWorkers } from '../../scripts/browser/workers.js';

/** Without a graphics card, imitating one costs much time, and so do animations. */
export const LESS_DRAWING = ['--disable-gpu', '--force-prefers-reduced-motion', '--animation-duration-scale=0'];

/** An unpacked extension's id follows from its folder. */
export function extensionId(folder) {
  const digest = createHash('sha256').update(realpathSync(folder)).digest('hex').slice(0, 32);
  return digest.replace(/./g, (digit) => 'abcdefghijklmnop'[parseInt(digit, 16)]);
}

/** Chromium's number for an extension that the user has loaded from a folder. */
const LOADED_UNPACKED = 4;

/** Chromium installs the extension of a flag anew at each start. This makes it one that the profile keeps. */
export function keepInstalled({ profile, extension }) {
  const file = join(profile, 'Default/Preferences');
  const preferences = JSON.parse(readFileSync(file, 'utf8'));
  preferences.extensions.settings[extensionId(extension)].location = LOADED_UNPACKED;
  preferences.extensions.ui = { developer_mode: true };
  writeFileSync(file, JSON.stringify(preferences));
}

/** What the tests need from Chromium beyond pages. */
export async function startChromium(options) {
  const context = await launchChromium({
    ...options,
    ...(options.isKept && { extension: undefined }),
    flags: [...LESS_DRAWING, ...(options.flags ?? [])],
  });
  const id = options.extension && extensionId(options.extension);
  if (id && context.serviceWorkers().length === 0) await context.waitForEvent('serviceworker');

  async function onExtensionsPage(work, argument) {
    const page = await context.newPage();
    await page.goto('chrome://extensions');
    return page.evaluate(work, argument).finally(() => page.close());
  }
  const configure = (change) =>
    onExtensionsPage((update) => chrome.developerPrivate.updateExtensionConfiguration(update), {
      extensionId: id,
      ...change,
    });

  return {
    context,
    origin: `chrome-extension://${id}/`,
    newPage: () => context.newPage(),
    pages: async () => context.pages(),
    close: () => context.close(),
    closeAgain: (page) =>
      context
        .newCDPSession(page)
        .then((session) => session.send('Page.close'))
        .catch(() => undefined),
    info: () => onExtensionsPage((extension) => chrome.developerPrivate.getExtensionInfo(extension), id),
    /** Needs a `screen`. */
    async typeAddress(text) {
      await options.screen.input('mousemove', '600', '62', 'click', '1', 'key', 'ctrl+a', 'type', text);
      // Delete drops what the address bar has completed from the history.
      await options.screen.input('key', 'Delete', 'Return');
    },
    revokeHosts: () => configure({ hostAccess: 'ON_CLICK' }),

    async allowPrivate() {
      // Without developer mode, an unpacked extension stays disabled after the reload that this causes.
      await onExtensionsPage(() => chrome.developerPrivate.updateProfileConfiguration({ inDeveloperMode: true }));
      await Promise.all([context.waitForEvent('serviceworker'), configure({ incognitoAccess: true })]);
    },

    hasLoadedRules: () =>
      context
        .serviceWorkers()[0]
        .evaluate(async () => (await chrome.declarativeNetRequest.getEnabledRulesets()).length > 0),
    countStarts: async () => countWorkerStarts(await context.newCDPSession(context.pages()[0])),
    stopBackground: async () => stopWorkers(await context.newCDPSession(context.pages()[0])),
  };
}
