import browser from 'webextension-polyfill';
import { ensure } from '../../core/collections.js';
import type { CookiePolicy } from '../../core/cookies/cookie-policy.js';
import { serialQueue } from '../queue.js';
import type { State } from '../storage/snapshot.js';
import type { Store } from '../storage/store.js';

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
export function secureCookies(store: Store): void {
  const queue = serialQueue();
  const policies = new WeakMap<State, CookiePolicy>();
  const consider = async (cookie: Cookie): Promise<void> => {
    await store.loaded;
    const { state } = store;
    if (cookie.secure || !state.settings.secureCookies) return;
    const { CookiePolicy } = await store.platform.toolkit();
    // The private policy has every exclusion, so it is the careful one.
    const policy = ensure(policies, state, () => new CookiePolicy(state.policy(true)));
    if (policy.shouldSecure(cookie)) await queue(() => markSecure(cookie));
  };
  const onChanged = ({ cookie, removed }: browser.Cookies.OnChangedChangeInfoType): void => {
    if (!removed) consider(cookie).catch(console.warn);
  };
  // The API exists only once the permission is granted.
  const listen = (): void => browser.cookies?.onChanged.addListener(onChanged);
  listen();
  browser.permissions.onAdded.addListener(listen);
}
