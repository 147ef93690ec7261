import { withTwin } from '../../core/host.js';
import type { Session } from './session.js';
import { EXCEPTION_MS } from './settings.js';
import type { Facts } from './snapshot.js';
import type { Change } from './store.js';

/** The changes that make and end exceptions. A host and its `www.` twin are one exception. */

const DAY_MS = 24 * 3600 * 1000;

export function without<T extends { host: string }>(exceptions: T[], host: string): T[] {
  return exceptions.filter((other) => !withTwin(host).includes(other.host));
}

export const tabExceptionsKey = (isPrivate: boolean): keyof Session & `${string}Exceptions` =>
  isPrivate ? 'privateTabExceptions' : 'tabExceptions';

export function allowInTab({ session }: Facts, exception: Session['tabExceptions'][0], isPrivate: boolean): Change {
  const key = tabExceptionsKey(isPrivate);
  const others = session[key].filter(({ host, tabId }) => host !== exception.host || tabId !== exception.tabId);
  return { session: { [key]: [...others, exception] } };
}

export function allowEverywhere({ stored, session }: Facts, host: string, until: 'days' | 'unused' | 'always'): Change {
  const exception = {
    host,
    until: until === 'always' ? null : Date.now() + EXCEPTION_MS,
    ...(until === 'unused' && { renews: true }),
  };
  return {
    settings: { exceptions: [...without(stored.exceptions, host), exception] },
    session: { tabExceptions: without(session.tabExceptions, host) },
  };
}

export function dropProvisional({ session }: Facts, tabId: number, isPrivate: boolean): Change {
  const key = tabExceptionsKey(isPrivate);
  return { session: { [key]: session[key].filter((one) => !one.isProvisional || one.tabId !== tabId) } };
}

/** The host of the exception that a visit renews. That happens at most once a day, so storage tells little of when. */
export function dueForRenewal({ stored }: Facts, visited: string): string | undefined {
  const now = Date.now();
  return stored.exceptions.find(
    ({ host, until, renews }) =>
      renews && withTwin(host).includes(visited) && until! > now && until! < now + EXCEPTION_MS - DAY_MS,
  )?.host;
}
