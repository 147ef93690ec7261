import { hostIn } from '../../core/navigation/addresses.js';
import { isByHttpsFirst } from '../../core/navigation/upgrade.js';
import { formAddressIn } from '../../core/tab/forms.js';
import type { Platform } from '../browsers/platform.js';
import type { Watches } from '../browsers/watch.js';
import type { Store } from '../settings/store.js';
import type { CarryOut } from '../tab-runner.js';
import type { TabRecords } from '../tabs/tab-records.js';
import type { Toolbar } from '../tabs/toolbar.js';
import { askUser } from './ask.js';
import { readArrival, readHttpArrival } from './read-page.js';
import { resumeLoad } from './resume-load.js';
import { checkConnection, checkConsent, checkStatus, explainError } from './server-checks.js';

/** Each effect does one thing in the browser, and may answer with an event. None calls the runner. */
export function tabEffects(
  platform: Platform,
  store: Store,
  records: TabRecords,
  toolbar: Toolbar,
  watches: Watches,
): CarryOut {
  return async (tab, effect, saved) => {
    const { tabId, mode } = tab;
    const record = records.recordOf(tab);
    const target = { ...tab, platform, record };
    switch (effect.kind) {
      case 'go':
        return saved.then(() => resumeLoad(target, effect.load, effect.load.target));
      case 'go-over-http':
        return saved.then(() => resumeLoad(target, effect.load, effect.load.upgrade.from, effect.bypassCache));
      case 'end-redirect':
        return record.redirect?.end();
      case 'ask':
        return saved.then(() => askUser(target, store.state, effect));
      case 'browser-asks':
        return mode.consent.stepAside(
          tabId,
          effect.upgrade,
          () => record.state.navigation.phase.name === 'browser-asking',
        );
      case 'browser-has-asked':
        return mode.consent.stepBack(tabId, effect.sent);
      case 'arrived':
        return readArrival(target, effect);
      case 'arrived-on-http':
        return readHttpArrival(target, effect);
      case 'check-connection':
        return checkConnection(target, effect.origin);
      case 'check-status':
        return checkStatus(target, effect.address, effect.status);
      case 'explain-error':
        return explainError(target, effect.address, effect.status);
      case 'check-consent':
        return checkConsent(target, effect.answer);
      case 'was-redirect':
        return mode.checks.wasRedirect(tabId, effect.address, effect.since);
      case 'https-worked':
        await mode.checks.httpsWorks(tabId, effect.upgrade.from);
        return isByHttpsFirst(effect.upgrade.source) ? mode.rememberWorked(hostIn(effect.upgrade.from)) : undefined;
      case 'count-page':
        return mode.count(effect.host);
      case 'repaint':
        return effect.isUrgent ? toolbar.refresh(tabId) : toolbar.refreshLater(tabId);
      case 'find-form': {
        const others = records.tabs().filter((other) => other.mode === mode);
        const form = others
          .map((other) => records.stateOf(other.tabId).form)
          .find((one) => one?.action === effect.action);
        const isStillSending = formAddressIn(records.stateOf(tabId).navigation.phase) !== undefined;
        return form && isStillSending ? { kind: 'form', time: Date.now(), form } : undefined;
      }
      case 'forget-password':
        return void (record.addressWithPassword = undefined);
      case 'watch-clicks':
        return watches.clicks.prolong();
      case 'stop-request':
        // The runner tells whoever has reported the request.
        return undefined;
    }
  };
}
