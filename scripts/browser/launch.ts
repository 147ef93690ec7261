import { createHash, X509Certificate } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type BrowserContext, chromium } from 'playwright-core';
import puppeteer, { type Browser } from 'puppeteer-core';
import { GECKO_ID } from '../build/manifests.js';
import { canSandbox, ensureBrowser } from './find.js';

export interface LaunchOptions {
  /** The folder of a built extension. Without it, the browser is a control. */
  extension?: string | undefined;
  /** Empty for one that is thrown away. */
  profile?: string;
  /** The port of a loopback proxy that gets all traffic. Without it, the browser has a window and the real network. */
  proxy?: number;
  /** In place of `proxy`, inside a network namespace of the tests: the address of a script that chooses each request's way. */
  pac?: string | undefined;
  /** The address that starts the browser, as a link in another program does. */
  firstPage?: string | undefined;
  /** Turns back on what drivers turn off: the browser's own upgrading, the page cache and prerendering. */
  ownUpgrades?: boolean;
  /** With it, Chromium also asks before it falls back to HTTP. */
  asksBeforeHttp?: boolean;
  /** An X display on which it gets a window, even with a proxy. */
  display?: string | undefined;
  hasTouch?: boolean;
  /** Lets the browser fetch extensions and their updates, which drivers turn off. */
  fetchesExtensions?: boolean;
  /** More flags for Chromium. */
  flags?: string[];
  /** The one certificate authority to trust beside the usual ones, as PEM. Without it, any certificate is accepted. */
  authority?: string;
}

export const OFFLINE_FLAGS = ['--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
export const FIREFOX_UUID = '0b6b50a1-5ad1-4a80-8261-c17372d40330';

const ASK_BEFORE_HTTP = 'HttpsFirstBalancedModeAutoEnable';
/** Parts of Chromium's own interface and services that cost time and have no bearing on a request. */
const UNUSED_FEATURES = [
  ...[
    'Translate',
    'OptimizationHints',
    'MediaRouter',
    'LensOverlay',
    'GlobalMediaControls',
    'PaintHolding',
    'AimEnabled',
  ],
  ...['WebUIOmniboxPopup', 'WebUIOmniboxAimPopup', 'InitialWebUI', 'WebUIReloadButton', 'PreloadTopChromeWebUI'],
  ...['SpareRendererForSitePerProcess', 'DestroyProfileOnBrowserClose', 'NetworkTimeServiceQuerying'],
];

export function loopbackFlags(proxy: number, authority?: string): string[] {
  const flags = [...OFFLINE_FLAGS, `--proxy-server=127.0.0.1:${proxy}`, '--proxy-bypass-list=<-loopback>'];
  return [...flags, trustFlag(authority)];
}

function trustFlag(authority: string | undefined): string {
  if (!authority) return '--ignore-certificate-errors';
  const key = new X509Certificate(authority).publicKey.export({ type: 'spki', format: 'der' });
  return `--ignore-certificate-errors-spki-list=${createHash('sha256').update(key).digest('base64')}`;
}

/** Playwright takes no page on the command line, so a script adds it. */
function startingWith(program: string, page: string, folder: string): string {
  const script = join(folder, 'start.sh');
  writeFileSync(script, `#!/bin/sh\nexec '${program}' "$@" '${page}'\n`, { mode: 0o755 });
  return script;
}

export async function launchChromium({
  extension,
  profile = '',
  proxy,
  pac,
  firstPage,
  ownUpgrades,
  asksBeforeHttp,
  flags = [],
  hasTouch = false,
  fetchesExtensions,
  authority,
  display,
}: LaunchOptions): Promise<BrowserContext> {
  const args = [...flags, ...(extension ? [`--load-extension=${extension}`] : [])];
  if (hasTouch)
    args.push('--blink-settings=primaryPointerType=2,availablePointerTypes=2,primaryHoverType=1,availableHoverTypes=1');
  const isTest = Boolean(proxy ?? pac);
  if (isTest) {
    args.push(...(proxy ? loopbackFlags(proxy, authority) : [`--proxy-pac-url=${pac}`, trustFlag(authority)]));
    // The last such flag wins, and Playwright's own turns the browser's upgrading off.
    const off = [
      ...UNUSED_FEATURES,
      ...(ownUpgrades ? [] : ['HttpsUpgrades']),
      ...(asksBeforeHttp ? [] : [ASK_BEFORE_HTTP]),
    ];
    args.push(`--disable-features=${off.join()}`, ...(asksBeforeHttp ? [`--enable-features=${ASK_BEFORE_HTTP}`] : []));
  }
  const executablePath = await ensureBrowser('chromium');
  const headed = !isTest || display !== undefined;
  if (display) args.push('--ozone-platform=x11', '--window-position=0,0', '--window-size=1280,800');
  return chromium.launchPersistentContext(profile, {
    executablePath: firstPage ? startingWith(executablePath, firstPage, profile) : executablePath,
    headless: !headed,
    chromiumSandbox: !isTest && canSandbox(executablePath),
    ignoreDefaultArgs: [
      '--disable-extensions',
      ...(ownUpgrades || !isTest ? ['--disable-back-forward-cache'] : []),
      ...(fetchesExtensions ? ['--disable-background-networking'] : []),
    ],
    args,
    hasTouch,
    ...(headed && { viewport: null }),
    ...(display && { env: { ...process.env, DISPLAY: display } }),
  });
}

function proxyPrefs(port: number): Record<string, unknown> {
  return {
    'network.proxy.type': 1,
    'network.proxy.http': '127.0.0.1',
    'network.proxy.http_port': port,
    'network.proxy.ssl': '127.0.0.1',
    'network.proxy.ssl_port': port,
    'network.proxy.allow_hijacking_localhost': true,
    'network.proxy.failover_direct': false,
    'network.proxy.allow_bypass': false,
    'network.dns.disabled': true,
  };
}

function testPrefs({ proxy, pac, ownUpgrades = false, fetchesExtensions }: LaunchOptions): Record<string, unknown> {
  return {
    ...(proxy ? proxyPrefs(proxy) : { 'network.proxy.type': 2, 'network.proxy.autoconfig_url': pac }),
    // A driver would make Back stop at pages that the user never touched.
    'browser.navigation.requireUserInteraction': true,
    'network.trr.mode': 5,
    'network.dns.upgrade_with_https_rr': false,
    'network.stricttransportsecurity.preloadlist': false,
    ...(ownUpgrades && { 'fission.bfcacheInParent': true }),
    ...(fetchesExtensions && { 'extensions.update.enabled': true }),
    'dom.security.https_first': ownUpgrades,
    'dom.security.https_first_pbm': ownUpgrades,
    'dom.security.https_first_schemeless': ownUpgrades,
    'extensions.webextensions.uuids': JSON.stringify({ [GECKO_ID]: FIREFOX_UUID }),
  };
}

/** Playwright can drive only its own build of Firefox. */
export async function launchFirefox(
  options: LaunchOptions & { prefs?: Record<string, unknown>; home?: string; networkEnabled?: boolean },
): Promise<Browser> {
  const { extension, profile, firstPage, home, display } = options;
  const isTest = Boolean(options.proxy ?? options.pac);
  const browser = await puppeteer.launch({
    browser: 'firefox',
    executablePath: await ensureBrowser('firefox'),
    headless: isTest && !display,
    acceptInsecureCerts: isTest && !options.authority,
    args: [...(isTest ? ['--remote-allow-system-access'] : []), ...(firstPage ? [firstPage] : [])],
    extraPrefsFirefox: { ...(isTest && testPrefs(options)), ...options.prefs },
    defaultViewport: null,
    networkEnabled: options.networkEnabled ?? true,
    ...(profile && { userDataDir: profile }),
    env: { ...process.env, ...(home && { HOME: home }), ...(display && { DISPLAY: display }) },
  });
  if (extension) await browser.installExtension(extension);
  return browser;
}
