import browser from 'webextension-polyfill';
import { CONTENT_SCRIPTS } from '../../contract/pages.js';
import { hostIn, isWebUrl } from '../../core/navigation/addresses.js';
import { hostsWith, isLasting } from '../../core/policy/allowances.js';
import type { EffectiveSettings } from '../settings/effective-settings.js';

type Script = browser.Scripting.RegisteredContentScript;

/** The browser tries each pattern on each frame. Further sites are spared when their pages ask the background. */
const MAX_SITES = 500;

export function repairsPages({ settings }: EffectiveSettings): boolean {
  return settings.enabled && settings.repairPages;
}

/** The latest of the stored exclusions. The browser keeps these on disk, so no other kind may be among them. */
export function excludedSitesIn({ settings }: EffectiveSettings): string[] {
  return hostsWith(settings.allowances.filter(isLasting), 'site').slice(-MAX_SITES);
}

function scriptsFor(state: EffectiveSettings): Script[] {
  if (!state.settings.enabled) return [];
  const isAddress = (site: string): boolean => /^[\d.]+$|^\[/.test(site);
  const excludeMatches = excludedSitesIn(state).map((site) => `*://${isAddress(site) ? '' : '*.'}${site}/*`);
  const shared = { runAt: 'document_start', ...(excludeMatches.length > 0 && { excludeMatches }) } as const;
  const { forms, relay, repair } = CONTENT_SCRIPTS;
  // The extension's world is dear, so of a secure page only the top frame gets one.
  const forForms: Script[] = [
    { ...shared, id: 'forms', js: [forms], matches: ['https://*/*'] },
    { ...shared, id: 'forms-on-http', js: [forms], matches: ['http://*/*'], allFrames: true },
  ];
  if (!repairsPages(state)) return forForms;
  return [
    ...forForms,
    // An HTTP page may hold secure frames.
    { ...shared, id: 'relay', js: [relay], matches: ['*://*/*'] },
    // Chromium refuses to run a script that an extension's world has put into a page.
    { ...shared, id: 'repair', js: [repair], matches: ['https://*/*'], world: 'MAIN', allFrames: true },
  ];
}

function summaryOf(scripts: Script[]): string {
  return scripts
    .map(({ id, excludeMatches = [] }) => [id, ...excludeMatches.toSorted()].join(' '))
    .sort()
    .join();
}

/** A page that opened before the scripts were in place, as it can when the browser starts, may still send a form. */
export async function listenForFormsInOpenPages(state: EffectiveSettings): Promise<void> {
  if (!state.settings.enabled) return;
  for (const { id, url, incognito } of await browser.tabs.query({ discarded: false })) {
    if (!isWebUrl(url) || state.policy(incognito).isExcluded(hostIn(url))) continue;
    const injection = { target: { tabId: id! }, files: [CONTENT_SCRIPTS.forms], injectImmediately: true };
    // A busy page must not hold Upshift up, and some pages take no script.
    browser.scripting.executeScript(injection).catch(() => undefined);
  }
}

/** Makes the scripts that run in pages follow the settings, and says whether they had to change. They outlast a restart. */
export async function registerContentScripts(state: EffectiveSettings): Promise<boolean> {
  const wanted = scriptsFor(state);
  const registered = await browser.scripting.getRegisteredContentScripts();
  if (summaryOf(registered) === summaryOf(wanted)) return false;
  if (registered.length > 0) await browser.scripting.unregisterContentScripts();
  if (wanted.length > 0) await browser.scripting.registerContentScripts(wanted);
  if (registered.length === 0) await listenForFormsInOpenPages(state);
  return true;
}
