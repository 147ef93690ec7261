import { FIREFOX_UUID, launchFirefox } from '../../scripts/browser/launch.js';
import { GECKO_ID } from '../../scripts/build/manifests.js';

/** What the tests need from Firefox beyond pages. */
export async function startFirefox(options) {
  const browser = await launchFirefox(options);

  /** Runs a function body in the browser's own window, where `extension` is Upshift. */
  async function privileged(body) {
    const { result: tree } = await browser.connection.send('browsingContext.getTree', { 'moz:scope': 'chrome' });
    const expression = `(async () => {
      const { extension } = WebExtensionPolicy.getByID(${JSON.stringify(GECKO_ID)});
      const { ExtensionPermissions } = ChromeUtils.importESModule('resource://gre/modules/ExtensionPermissions.sys.mjs');
      ${body}
    })()`;
    const { result } = await browser.connection.send('script.evaluate', {
      expression,
      target: { context: tree.contexts[0].context },
      awaitPromise: true,
    });
    if (result.type !== 'success') throw new Error(result.exceptionDetails.text);
    return result.result.value;
  }

  return {
    privileged,
    origin: `moz-extension://${FIREFOX_UUID}/`,
    newPage: () => browser.newPage(),
    pages: () => browser.pages(),
    close: () => browser.close(),
    revokeHosts: () =>
      privileged(
        `await ExtensionPermissions.remove(extension.id, { permissions: [], origins: ['<all_urls>'] }, extension);`,
      ),

    async allowPrivate() {
      await privileged(`await ExtensionPermissions.add(extension.id, { permissions: ['internal:privateBrowsingAllowed'], origins: [] });
        await (await AddonManager.getAddonByID(extension.id)).reload();`);
    },

    async stopBackground() {
      const state =
        await privileged(`await extension.terminateBackground({ ignoreDevToolsAttached: true, disableResetIdleForTest: true });
        return extension.backgroundState;`);
      if (state !== 'stopped') throw new Error(`the background is ${state}`);
    },
  };
}
