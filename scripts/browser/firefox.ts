import type { Browser, Page } from 'puppeteer-core';
import { GECKO_ID } from '../build/manifests.js';
import { FIREFOX_UUID, launchFirefox } from './launch.js';

/** What tests and benchmarks need from Firefox. */
export interface Firefox {
  origin: string;
  /** Runs a function body in the browser's own window, where `extension` is the add-on. */
  privileged(body: string): Promise<unknown>;
  newPage(): Promise<Page>;
  pages(): Promise<Page[]>;
  close(): Promise<void>;
  /** Into the address bar of the tab in front. */
  typeAddress(text: string): Promise<unknown>;
  revokeHosts(): Promise<unknown>;
  allowPrivate(): Promise<unknown>;
  stopBackground(): Promise<void>;
  /** Gives a function that tells how often the background has started since. */
  countStarts(): Promise<() => Promise<number>>;
  pid: number;
}

interface Evaluated {
  type: string;
  result: { value: unknown };
  exceptionDetails: { text: string };
}

/** Puppeteer does not offer its WebDriver BiDi connection. */
type WithConnection = Browser & {
  connection: {
    send<T>(method: string, parameters: object): Promise<{ result: T }>;
    emit(event: string, details: object): void;
  };
};

const ORIGIN = `moz-extension://${FIREFOX_UUID}/`;

/** Firefox does not announce a new tab that moves at once to an extension's process, so Puppeteer is told of those here. */
async function allPagesOf(browser: WithConnection): Promise<Page[]> {
  const { result } = await browser.connection.send<{ contexts: { context: string; url: string }[] }>(
    'browsingContext.getTree',
    { maxDepth: 0 },
  );
  const known = (await browser.pages()).map((page) => (page.mainFrame() as unknown as { _id: string })._id);
  for (const tab of result.contexts)
    if (tab.url.startsWith(ORIGIN) && !known.includes(tab.context))
      browser.connection.emit('browsingContext.contextCreated', tab);
  return browser.pages();
}

export async function startFirefox(
  options: Parameters<typeof launchFirefox>[0] & { isolatesSites?: boolean },
): Promise<Firefox> {
  const browser = (await launchFirefox(options)) as WithConnection;

  async function privileged(body: string): Promise<unknown> {
    const { result: tree } = await browser.connection.send<{ contexts: { context: string }[] }>(
      'browsingContext.getTree',
      { 'moz:scope': 'chrome' },
    );
    const expression = `(async () => {
      const extension = WebExtensionPolicy.getByID(${JSON.stringify(GECKO_ID)})?.extension;
      const { ExtensionPermissions } = ChromeUtils.importESModule('resource://gre/modules/ExtensionPermissions.sys.mjs');
      ${body}
    })()`;
    const target = { context: tree.contexts[0]!.context };
    const { result } = await browser.connection.send<Evaluated>('script.evaluate', {
      expression,
      target,
      awaitPromise: true,
    });
    if (result.type !== 'success') throw new Error(result.exceptionDetails.text);
    return result.result.value;
  }

  // Puppeteer gives all sites one process, whatever it is told.
  if (options.isolatesSites) await privileged(`Services.prefs.setIntPref('fission.webContentIsolationStrategy', 1);`);
  if (options.authority) {
    const base64 = options.authority.replace(/-----.*?-----|\s/g, '');
    await privileged(
      `Cc['@mozilla.org/security/x509certdb;1'].getService(Ci.nsIX509CertDB).addCertFromBase64('${base64}', 'C,,');`,
    );
  }

  return {
    privileged,
    origin: ORIGIN,
    pid: browser.process()!.pid!,
    newPage: () => browser.newPage(),
    pages: () => allPagesOf(browser),
    close: () => browser.close(),
    typeAddress: (text) =>
      privileged(
        `gURLBar.focus(); gURLBar.value = ${JSON.stringify(text)}; gURLBar.userTypedValue = gURLBar.value; gURLBar.handleCommand();`,
      ),
    revokeHosts: () =>
      privileged(
        `await ExtensionPermissions.remove(extension.id, { permissions: [], origins: ['<all_urls>'] }, extension);`,
      ),
    allowPrivate: () =>
      privileged(`await ExtensionPermissions.add(extension.id, { permissions: ['internal:privateBrowsingAllowed'], origins: [] });
        await (await AddonManager.getAddonByID(extension.id)).reload();`),

    async stopBackground() {
      const state =
        await privileged(`await extension.terminateBackground({ ignoreDevToolsAttached: true, disableResetIdleForTest: true });
        return extension.backgroundState;`);
      if (state !== 'stopped') throw new Error(`the background is ${state}`);
    },

    async countStarts() {
      await privileged(
        `const count = (extension.startsSeen = { value: 0 }); extension.on('background-script-started', () => count.value++);`,
      );
      return async () =>
        Number(await privileged(`return extension.startsSeen.value + (extension.backgroundState === 'starting');`));
    },
  };
}
