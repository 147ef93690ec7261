import browser from 'webextension-polyfill';
import type { Allowance } from '../../core/policy/allowances.js';
import type { ConsentCheck } from '../../core/policy/consent.js';
import type { Windows } from '../storage/memory.js';

/** What lasts until the browser closes, or its last private window, or a tab. Each entry says whether it is private. */
export interface Session {
  allowances: Allowance[];
  checks: ConsentCheck[];
}

export const SESSION = 'session';

function partOf(session: Session, isPrivate: boolean): Session {
  const own = <T extends { isPrivate?: boolean | undefined }>(list: T[]): T[] =>
    list.filter((one) => Boolean(one.isPrivate) === isPrivate);
  return { allowances: own(session.allowances), checks: own(session.checks) };
}

/** What normal windows have allowed holds in private ones too. */
export async function loadSession({ servesPrivate, privateMemory }: Windows): Promise<Session> {
  const records = await Promise.all([
    browser.storage.session.get(SESSION),
    ...(servesPrivate ? [privateMemory.read()] : []),
  ]);
  const parts = records.flatMap((items) => (items[SESSION] as Session | undefined) ?? []);
  return {
    allowances: parts.flatMap((part) => part.allowances),
    checks: parts.flatMap((part) => part.checks),
  };
}

/** Writes the parts that differ from `before`. */
export async function saveSession(session: Session, before: Session, windows: Windows): Promise<void> {
  const differs = (isPrivate: boolean): boolean =>
    JSON.stringify(partOf(session, isPrivate)) !== JSON.stringify(partOf(before, isPrivate));
  if (windows.servesNormal && differs(false)) await browser.storage.session.set({ [SESSION]: partOf(session, false) });
  if (windows.servesPrivate && differs(true)) await windows.privateMemory.write({ [SESSION]: partOf(session, true) });
}
