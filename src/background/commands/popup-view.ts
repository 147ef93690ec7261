import { candidatesOf } from '../../core/engine/lookup.js';
import { hostOf, isWithin } from '../../core/host.js';
import { isPortalProbe } from '../../core/policy/exemptions.js';
import type { Policy } from '../../core/policy/policy.js';
import { siteOf } from '../../core/registrable-domain.js';
import { isWebUrl } from '../../core/navigation/addresses.js';
import type { Upgrade } from '../../core/navigation/events.js';
import type { PageReport } from '../../core/navigation/page-report.js';
import { offReason } from '../../core/rulesets/ruleset.js';
import type { CommonView, PageView, PopupView, RulesetView } from '../../contract/views.js';
import type { Background } from '../background.js';
import type { State } from '../storage/snapshot.js';
import type { Shown } from '../tabs/tab-records.js';
import type { Caller } from './contract.js';
import { commonView } from './views.js';

function rulesetsFor(hosts: string[], state: State, policy: Policy): RulesetView[] {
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

/** `failed` is the upgrade that the tab's warning page is about. */
function pageView(
  { tab, address: shown, isErrorPage }: Shown,
  report: PageReport,
  failed: Upgrade | undefined,
  state: State,
  { excludedSites }: CommonView,
): PageView | undefined {
  const address = failed?.from ?? (isWebUrl(shown) ? shown : tab.url);
  if (!isWebUrl(address)) return undefined;
  const url = new URL(address);
  const host = hostOf(url);
  const policy = state.policy(tab.incognito);
  const covering = excludedSites.filter(({ site }) => isWithin(host, site));
  const front = policy.decide(`http://${url.host}/`, undefined, tab.id);
  const hasRule = front.kind !== 'leave' && front.source.kind !== 'https-only';
  const upgrade = failed ?? (report.arrival?.by === 'upshift' ? report.arrival.upgrade : undefined);
  const isPlain = url.protocol === 'http:' && !failed;
  const own = isPlain ? policy.decide(address, undefined, tab.id) : undefined;
  const plain: PageView['plain'] = report.plain.filter((entry) => entry.host !== host);
  const ownReason = own?.kind === 'leave' ? own.reason : report.plain.find((entry) => entry.host === host)?.reason;
  // The popup has a button of its own for a page that lacks a rule.
  if (ownReason && (ownReason !== 'no-rule' || !isPlain)) plain.unshift({ host, reason: ownReason });
  const isRuledOut = front.kind === 'leave' && front.reason === 'exception';
  return {
    host,
    site: siteOf(host),
    security: failed ? 'failed' : isPlain ? 'insecure' : isErrorPage ? 'error' : upgrade ? 'upgraded' : 'secure',
    cause: upgrade && !isPlain ? state.causeOf(upgrade.source) : undefined,
    isExempt: state.settings.httpsOnlyExempt.some((site) => isWithin(host, site)),
    plain: plain.map((entry) => ({ host: entry.host, reason: entry.reason })),
    failed: report.failed.map((entry) => entry.host),
    exclusion: covering.find(({ kind }) => kind === 'managed') ?? covering[0],
    canAlwaysUpgrade:
      !hasRule &&
      !isRuledOut &&
      !url.port &&
      covering.length === 0 &&
      state.settings.enabled &&
      !isPortalProbe(url.href, host),
    rulesets: rulesetsFor([host, ...report.upgraded.map((entry) => entry.host)], state, policy),
    upgraded: report.upgraded,
  };
}

export async function popupView(background: Background, tabId: number, caller: Caller): Promise<PopupView> {
  const { store, tabs, loads, toolbar } = background;
  const common = await commonView(background, caller);
  const shown = tabId < 0 ? undefined : await loads.tick(tabId);
  if (!shown) return { ...common, tabCount: 0 };
  const report = tabs.reportOn(shown);
  // A page that Back has restored has lost its badge.
  toolbar.refresh(tabId);
  const failed = tabs.warnedLoad(shown)?.upgrade;
  return { ...common, tabCount: report.total, page: pageView(shown, report, failed, store.state, common) };
}
