import browser from 'webextension-polyfill';
import type { Store } from '../../settings/store.js';
import type { TabListening } from '../common-events.js';
import { ExcludedPages } from '../../tabs/excluded-pages.js';
import { SecureCookies } from '../../tabs/secure-cookies.js';

const ALARM = 'listen-anew';

/**
 * Adds the listeners that depend on the settings. Only one that is added while the background starts can wake it, and
 * storage answers too late for that. So the settings that matter are also kept in `localStorage`, which answers at
 * once, and after a change an alarm brings about another start.
 */
export function listenBySettings(store: Store, { toolbar, readiness }: TabListening): void {
  const excludedPages = new ExcludedPages(toolbar);
  const cookies = new SecureCookies(store);
  const listen = (wanted: { excluded: string; cookies: string }): void => {
    excludedPages.listen(wanted.excluded.split(' ').filter(Boolean));
    cookies.listen(wanted.cookies !== '');
  };
  const atStart = { excluded: localStorage.getItem('excluded') ?? '', cookies: localStorage.getItem('cookies') ?? '' };
  listen(atStart);

  const follow = (): void => {
    const wanted = {
      excluded: ExcludedPages.sitesOf(store).join(' '),
      cookies: store.state.settings.secureCookies ? 'on' : '',
    };
    listen(wanted);
    for (const [key, value] of Object.entries(wanted))
      if (value !== (localStorage.getItem(key) ?? '')) localStorage.setItem(key, value);
    if (JSON.stringify(wanted) !== JSON.stringify(atStart)) void browser.alarms.create(ALARM, { delayInMinutes: 1 });
  };
  store.onChange(follow);
  browser.alarms.onAlarm.addListener(readiness.defer(follow));
}
