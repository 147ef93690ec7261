import browser from 'webextension-polyfill';
import { ensure } from '../../core/collections.js';
import type { CookiePolicy } from '../../core/cookies/cookie-policy.js';
import { loadParsers } from '../load-parsers.js';
import { serialQueue } from '../timing.js';
import type { EffectiveSettings } from '../settings/effective-settings.js';
import type { Store } from '../settings/store.js';

type Cookie = browser.Cookies.Cookie;

/** What names one cookie, for reading it as for writing it. */
function identityOf({
  domain,
  path,
  name,
  storeId,
  partitionKey,
  firstPartyDomain,
}: Cookie): browser.Cookies.GetDetailsType {
  const url = `https://${domain.replace(/^\./, '')}${path}`;
  return {
    url,
    name,
    storeId,
    ...(partitionKey && { partitionKey }),
    ...(firstPartyDomain !== undefined && { firstPartyDomain }),
  };
}

async function markSecure(seen: Cookie): Promise<void> {
  const identity = identityOf(seen);
  // The site may have changed or removed it since; writing the old value back would undo that.
  const cookie = (await browser.cookies.getAll(identity)).find(
    ({ domain, path }) => domain === seen.domain && path === seen.path,
  );
  if (!cookie || cookie.secure) return;
  const { value, path, httpOnly, sameSite, domain, expirationDate } = cookie;
  await browser.cookies.set({
    ...identity,
    value,
    path,
    httpOnly,
    sameSite,
    secure: true,
    ...(!cookie.hostOnly && { domain }),
    ...(!cookie.session && { expirationDate }),
  });
}

/** Applies `<securecookie>` rules, while the user wants that and grants the permission. */
export class SecureCookies {
  private readonly queue = serialQueue();
  private readonly policies = new WeakMap<EffectiveSettings, CookiePolicy>();

  constructor(private readonly store: Store) {}

  /** The API exists only while the permission is granted. */
  listen(isWanted: boolean): void {
    browser.cookies?.onChanged[isWanted ? 'addListener' : 'removeListener'](this.onChanged);
  }

  private readonly onChanged = ({ cookie, removed }: browser.Cookies.OnChangedChangeInfoType): void => {
    if (!removed && !cookie.secure) this.consider(cookie).catch(console.warn);
  };

  private async consider(cookie: Cookie): Promise<void> {
    await this.store.loaded;
    const { state } = this.store;
    if (!state.settings.secureCookies) return;
    const { CookiePolicy } = await loadParsers();
    // The private policy has every excluded site, so it is the careful one.
    const policy = ensure(this.policies, state, () => new CookiePolicy(state.policy(true)));
    if (policy.shouldSecure(cookie)) await this.queue(() => markSecure(cookie));
  }
}
