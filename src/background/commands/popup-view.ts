import browser from 'webextension-polyfill';
import { candidatesOf } from '../../core/engine/lookup.js';
import { hostOf, isWithin } from '../../core/host.js';
import { isPortalProbe } from '../../core/policy/exemptions.js';
import type { Policy } from '../../core/policy/policy.js';
import { siteOf } from '../../core/registrable-domain.js';
import { WARNING_PAGE } from '../../contract/pages.js';
import type { CommonView, PageView, PopupView, RulesetView } from '../../contract/views.js';
import type { Activity } from '../tabs/activity.js';
import { isWebUrl, addressKey, type Upgrade } from '../tabs/requests.js';
import { emptyPage, type Frame, type PageRecord } from '../tabs/tab-records.js';
import type { State } from '../storage/snapshot.js';
import type { Store } from '../storage/store.js';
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
        });
      }
    }
  }
  return [...views.values()];
}

interface Shown {
  tab: browser.Tabs.Tab;
  top: Frame | undefined;
  page: PageRecord;
  /** The upgrade that the tab's latest warning was about. */
  warned: Upgrade | undefined;
}

function pageView(
  { tab, top, page, warned }: Shown,
  state: State,
  { excludedSites }: CommonView,
): PageView | undefined {
  // The frame knows what was loaded; the tab may show an address that the browser only tried.
  const shown = top?.url ?? tab.url;
  const failed = shown === undefined || (shown.includes(WARNING_PAGE) && !isWebUrl(shown)) ? warned : undefined;
  const address = failed?.from ?? (isWebUrl(shown) ? shown : tab.url);
  if (!isWebUrl(address)) return undefined;
  const url = new URL(address);
  const host = hostOf(url);
  const policy = state.policy(tab.incognito);
  const covering = excludedSites.filter(({ site }) => isWithin(host, site));
  const front = policy.decide(`http://${url.host}/`, undefined, tab.id);
  const hasRule = front.kind !== 'leave' && front.source.kind !== 'https-only';
  const upgrade = failed ?? page.upgrade;
  const isPlain = url.protocol === 'http:' && !failed;
  const own = isPlain ? policy.decide(address, undefined, tab.id) : undefined;
  const plain: PageView['plain'] = page.plain.flatMap(([name, count, reason]) =>
    count > 0 && name !== host ? [[name, reason]] : [],
  );
  const ownReason =
    own?.kind === 'leave' ? own.reason : page.plain.find(([name, count]) => name === host && count > 0)?.[2];
  // The popup has a button of its own for a page that lacks a rule.
  if (ownReason && (ownReason !== 'no-rule' || !isPlain)) plain.unshift([host, ownReason]);
  const isRuledOut = front.kind === 'leave' && front.reason === 'exception';
  return {
    requested: upgrade && (failed || addressKey(upgrade.to) === addressKey(address)) ? upgrade.from : address,
    host,
    site: siteOf(host),
    security: failed ? 'failed' : isPlain ? 'insecure' : top?.errorOccurred ? 'error' : upgrade ? 'upgraded' : 'secure',
    cause: upgrade && !isPlain ? state.causeOf(upgrade.source) : undefined,
    isExempt: state.settings.httpsOnlyExempt.some((site) => isWithin(host, site)),
    plain,
    failed: page.failed,
    exclusion: covering.find(({ kind }) => kind === 'managed') ?? covering[0],
    canAlwaysUpgrade:
      !hasRule &&
      !isRuledOut &&
      !url.port &&
      covering.length === 0 &&
      state.settings.enabled &&
      !isPortalProbe(url.href, host),
    rulesets: rulesetsFor([host, ...page.upgraded.map(([upgraded]) => upgraded)], state, policy),
    upgraded: page.upgraded,
  };
}

export async function popupView(
  store: Store,
  activity: Activity,
  tabId: number,
  isPrivate: boolean,
): Promise<PopupView> {
  const common = await commonView(store, activity, isPrivate);
  const tab = await browser.tabs.get(tabId).catch(() => undefined);
  if (!tab) return { ...common, tabCount: 0 };
  await activity.loads.credit(tabId);
  const { top, page = emptyPage() } = (await activity.tabs.settle(tabId)) ?? {};
  const warned = (await activity.tabs.get(tabId)).warning?.upgrade;
  // A page that Back has restored has lost its badge.
  activity.toolbar.refresh(tabId);
  return { ...common, tabCount: page.count, page: pageView({ tab, top, page, warned }, store.state, common) };
}
