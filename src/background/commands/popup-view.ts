import type { PageView, RulesetView } from '../../contract/views.js';
import { candidatesOf } from '../../core/engine/lookup.js';
import { hostOf, isWithinAny } from '../../core/host.js';
import { hostIn, isWebUrl } from '../../core/navigation/addresses.js';
import {
  failedHostsIn,
  missingHostsIn,
  type PageReport,
  type HttpReason,
  repairedHostsIn,
  securedCountOf,
  tally,
} from '../../core/navigation/page-report.js';
import { isByHttpsFirst } from '../../core/navigation/upgrade.js';
import type { Verdict } from '../../core/navigation/verdict.js';
import { type Allowance, covers } from '../../core/policy/allowances.js';
import { isLocalHost, NOT_PUBLIC } from '../../core/policy/local-hosts.js';
import type { Policy } from '../../core/policy/policy.js';
import { siteOf } from '../../core/registrable-domain.js';
import { offReason } from '../../core/rulesets/ruleset.js';
import type { TabState } from '../../core/tab/state.js';
import type { EffectiveSettings } from '../settings/effective-settings.js';
import type { Store } from '../settings/store.js';
import type { Stats } from '../storage/statistics.js';
import type { TabRunner } from '../tab-runner.js';
import { questionIn, reportOn, type Shown, verdictOn } from '../tabs/read-tab.js';
import type { Tab, TabRecords } from '../tabs/tab-records.js';
import type { Toolbar } from '../tabs/toolbar.js';
import type { Handlers } from './contract.js';
import { commonView } from './views.js';

function rulesetsFor(hosts: string[], state: EffectiveSettings, policy: Policy): RulesetView[] {
  const views = new Map<string, RulesetView>();
  for (const host of hosts) {
    for (const { id: layer, index } of state.layers) {
      for (const ruleset of candidatesOf(index, host)) {
        const { name } = ruleset;
        views.set(`${layer} ${name}`, {
          layer,
          name,
          channel: state.channelName(layer),
          whyOff: policy.whyOff(layer, ruleset),
          isOnByDefault: offReason(ruleset, state.settings.mixedContent) === undefined,
        });
      }
    }
  }
  return [...views.values()];
}

/** A rule of the user's can help only where nothing upgrades a host that could have HTTPS. */
function canAlwaysUpgrade(host: string, reason: HttpReason): boolean {
  const lacksRule = ['no-rule', 'known-http', 'ruled-out', 'cross-site', 'browser-limit'].includes(reason);
  return lacksRule && !isLocalHost(host) && !/^[\d.]+$|^\[/.test(host) && !isWithinAny(host, NOT_PUBLIC);
}

/** Whether HTTP for the page could help. A form's answer cannot be loaded again. */
function offersHttp(verdict: Verdict, { arrival, errorStatus, isFormResult }: PageReport, isKnown: boolean): boolean {
  if (isFormResult) return false;
  if (verdict === 'error') return errorStatus !== undefined || !isKnown;
  // HTTPS that was only a guess may show another site.
  const isGuessed = arrival !== undefined && isByHttpsFirst(arrival.upgrade.source) && !arrival.movedTo;
  return verdict === 'broken' || verdict === 'bouncing' || isGuessed;
}

function pageView(state: EffectiveSettings, tab: Tab, tabState: TabState, shown: Shown): PageView | undefined {
  const question = questionIn(tabState, shown);
  const address = question?.from ?? shown.address;
  if (!isWebUrl(address)) return undefined;
  const url = new URL(address);
  const host = hostOf(url);
  const policy = tab.mode.policy();
  const report = reportOn(tabState, shown);
  const verdict = verdictOn(tabState, shown);
  const { arrival } = report;
  const isOnHttp = verdict === 'insecure' || verdict === 'insecure-broken';
  const decision = isOnHttp || question ? policy.decide(address, undefined, tab.tabId) : undefined;
  const reason = isOnHttp && decision?.kind === 'leave' ? decision.reason : undefined;
  const source = question && decision?.kind !== 'leave' ? decision?.source : arrival?.upgrade.source;
  const allowing = (one: URL): Allowance[] =>
    policy.settings.allowances.filter((allowance) => covers(allowance, one, tab.tabId));
  const plainPart = ({ host: name, reason: given }: PageReport['plain'][0]): PageView['plain'][0] => {
    const isSwitchedOff = rulesetsFor([name], state, policy).some(({ whyOff }) => whyOff === 'switched off');
    const why = given === 'no-rule' && isSwitchedOff ? 'ruled-out' : given;
    return {
      host: name,
      reason: why,
      canAlwaysUpgrade: canAlwaysUpgrade(name, why),
      allowances: allowing(new URL(`http://${name}/`)),
    };
  };
  const hosts = [host, ...[...report.upgraded, ...report.failed, ...report.plain].map((entry) => entry.host)];
  const upgraded = report.upgraded.map((entry) => ({ ...entry }));
  for (const name of repairedHostsIn(report)) tally(upgraded, { host: name, count: 1 });
  return {
    ...{ host, site: siteOf(host), verdict, reason, errorStatus: report.errorStatus },
    reasonAtLoad: isOnHttp ? report.httpReason : undefined,
    cause: source && state.causeOf(source),
    movedFrom: arrival?.movedTo && hostIn(arrival.upgrade.from) !== host ? hostIn(arrival.upgrade.from) : undefined,
    offersHttp: url.protocol === 'https:' && offersHttp(verdict, report, state.knowsHttpsOf(host)),
    repaired: repairedHostsIn(report).length,
    hasMissedRequests: Boolean(report.repair?.missed.length),
    allowances: allowing(url),
    // A plain page's own parts are plain for the same reason.
    plain: report.plain.filter((part) => part.host !== host || !isOnHttp).map(plainPart),
    failed: failedHostsIn(report),
    missing: missingHostsIn(report),
    canAlwaysUpgrade: reason !== undefined && !url.port && canAlwaysUpgrade(host, reason),
    rulesets: rulesetsFor(hosts, state, policy),
    upgraded,
  };
}

export function popupCommands(
  store: Store,
  stats: Stats,
  records: TabRecords,
  runner: TabRunner,
  toolbar: Toolbar,
): Pick<Handlers, 'popup'> {
  return {
    async popup({ tabId }, caller) {
      const common = await commonView(store, stats, caller);
      const shown = tabId < 0 ? undefined : await runner.read(records.tabOf({ tabId }));
      if (!shown) return { ...common, tabCount: 0 };
      // A page that Back has restored has lost its badge.
      toolbar.refresh(tabId);
      const tab = records.tabOf({ tabId, incognito: shown.tab.incognito });
      const state = records.stateOf(tabId);
      return {
        ...common,
        tabCount: securedCountOf(reportOn(state, shown)),
        page: pageView(store.state, tab, state, shown),
      };
    },
  };
}
