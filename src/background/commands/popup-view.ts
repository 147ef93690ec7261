import { candidatesOf } from '../../core/engine/lookup.js';
import { hostOf, isWithin, isWithinAny } from '../../core/host.js';
import { isLocalHost } from '../../core/policy/exemptions.js';
import { NOT_PUBLIC } from '../../core/policy/public-hosts.js';
import { isGuess } from '../../core/navigation/upgrade.js';
import type { Policy } from '../../core/policy/policy.js';
import { siteOf } from '../../core/registrable-domain.js';
import { hostIn, isWebUrl } from '../../core/navigation/addresses.js';
import type { Upgrade } from '../../core/navigation/events.js';
import type { PageReport, PlainReason } from '../../core/navigation/page-report.js';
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

/** A rule of the user's can help only where nothing upgrades a host that could have HTTPS. */
function canAlwaysUpgrade(host: string, reason: PlainReason): boolean {
  const lacksRule = ['no-rule', 'known-http', 'ruled-out', 'cross-site', 'browser-limit'].includes(reason);
  return lacksRule && !isLocalHost(host) && !/^[\d.]+$|^\[/.test(host) && !isWithinAny(host, NOT_PUBLIC);
}

/** `failed` is the upgrade that the tab's warning page is about. */
function pageView(
  { tab, address: shown, isErrorPage }: Shown,
  { arrival, plain, failed: failedParts, upgraded }: PageReport,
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
  const isPlain = url.protocol === 'http:' && !failed;
  const upgrade = isPlain ? undefined : (failed ?? arrival?.upgrade);
  const decision = isPlain ? policy.decide(address, undefined, tab.id) : undefined;
  const reason = decision?.kind === 'leave' ? decision.reason : undefined;
  const asked = upgrade && hostIn(upgrade.from);
  const secure = !arrival ? 'secure' : arrival.by === 'browser' ? 'guarded' : 'upgraded';
  return {
    host,
    site: siteOf(host),
    security: failed ? 'failed' : isPlain ? 'insecure' : isErrorPage ? 'error' : secure,
    cause: upgrade && state.causeOf(upgrade.source),
    movedFrom: arrival?.movedTo && asked !== host ? asked : undefined,
    reason,
    guessed: upgrade && !failed && isGuess(upgrade.source) && !arrival?.movedTo ? asked : undefined,
    isExempt: state.settings.httpsOnlyExempt.some((site) => isWithin(host, site)),
    // A plain page's own parts are plain for the same reason.
    plain: plain
      .filter((entry) => entry.host !== host || !isPlain)
      .map((entry) => ({
        host: entry.host,
        reason: entry.reason,
        canAlwaysUpgrade: canAlwaysUpgrade(entry.host, entry.reason),
      })),
    failed: failedParts.map((entry) => entry.host),
    exclusion: covering.find(({ kind }) => kind === 'managed') ?? covering[0],
    canAlwaysUpgrade: reason !== undefined && !url.port && canAlwaysUpgrade(host, reason),
    rulesets: rulesetsFor([host, ...upgraded.map((entry) => entry.host)], state, policy),
    upgraded,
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
