import { hostOf } from '../../core/host.js';
import { hostIn } from '../../core/navigation/addresses.js';
import type { PageReport } from '../../core/navigation/page-report.js';
import { type Findings, isPublic } from '../../core/mending/findings.js';
import { mayDoHarm, type Mended } from '../../core/mending/mending.js';
import type { KnownTab } from '../consent/consent.js';
import type { Store } from '../storage/store.js';
import type { PageParts } from '../tabs/page-parts.js';
import type { Shown } from '../tabs/tab-records.js';

/** Far more than a session mends, and well within the browsers' limit on rules. */
export const MAX_MENDED = 500;

/** Makes a secure page load its `http:` parts over HTTPS, by a header for its host. */
export class Mender {
  constructor(private readonly needs: { store: Store; parts: PageParts }) {}

  entryFor({ tabId }: KnownTab, host: string): Mended | undefined {
    return this.needs.store.state.facts.session.mended.findLast(
      (one) => one.host === host && (one.tabId ?? tabId) === tabId,
    );
  }

  /** What the findings mean for the page. The hosts of parts that were tried over HTTPS are checked, and named if they fail. */
  assess(tab: KnownTab, shown: Shown, findings: Findings): PageReport['mending'] {
    const entry = this.entryFor(tab, hostIn(findings.address));
    const hasHeader = entry !== undefined && !entry.isUndone && entry.since <= findings.since;
    const parts = findings.parts.filter(isPublic);
    const tried = [...(hasHeader ? parts : []), ...findings.brokenMedia.filter(isPublic)];
    for (const host of new Set(tried.map(hostOf)))
      if (host !== hostIn(findings.address))
        this.needs.parts.check({ ...tab, document: shown.documents[0]! }, host).catch(console.warn);
    if (hasHeader) return findings.parts.some((url) => !isPublic(url) && url.port !== '') ? 'stuck' : 'mended';
    // If one of them was sent, the page has them upgraded by itself. A browser may let local ones through anyway.
    return parts.length > 0 && !findings.sent.some(isPublic) ? 'blocked' : undefined;
  }

  /** Whether a page with blocked parts may be reloaded unasked. One that has the header is never blocked, so none is reloaded twice. */
  mayMendUnasked(tab: KnownTab, findings: Findings, method: string): boolean {
    const policy = this.needs.store.state.policy(tab.isPrivate);
    const isUpgraded = ({ href }: URL): boolean => policy.decide(href, undefined, tab.tabId, 'POST').kind !== 'leave';
    return !this.entryFor(tab, hostIn(findings.address))?.isUndone && !mayDoHarm(findings, method, isUpgraded);
  }

  /** It holds until the browser closes. */
  set({ tabId, isPrivate }: KnownTab, host: string, isUndone: boolean): Promise<void> {
    const where = isPrivate && { tabId, isPrivate };
    return this.needs.store.change(({ session: { mended } }) => {
      const same = mended.find((one) => one.host === host && one.tabId === (isPrivate ? tabId : undefined));
      if (same && Boolean(same.isUndone) === isUndone) return {};
      const others = mended.filter((one) => one !== same).slice(1 - MAX_MENDED);
      return { session: { mended: [...others, { host, since: Date.now(), isUndone, ...where }] } };
    });
  }
}
