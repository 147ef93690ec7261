import type { Undo } from '../../contract/commands.js';
import { unique } from '../../core/collections.js';
import { siteFromInput } from '../../core/host.js';
import { type Allowance, edited, keyOf } from '../../core/policy/allowances.js';
import { lifetimeFor } from '../../core/policy/consent.js';
import { isTooWide, namesPortOrRange } from '../../core/policy/http-hosts.js';
import { allowancesIn } from '../settings/effective-settings.js';
import type { Store } from '../settings/store.js';
import { permanent, permanentException } from '../settings/stored-allowances.js';
import { refusal } from '../sentences.js';
import type { Caller, Handlers } from './contract.js';

type SiteCommand = 'exclude' | 'exemptSite' | 'addException' | 'editAllowances' | 'removeAll';

/** Every change of the user's to the allowances goes through here. */
export async function editAllowances(
  store: Store,
  { add = [], remove = [] }: { add?: Allowance[] | undefined; remove?: Allowance[] | undefined },
  { maySave }: Caller,
): Promise<Undo> {
  let replaced: Allowance[] = [];
  await store.change((stored) => {
    const touched = [...add, ...remove];
    if (touched.some(({ cause }) => cause === 'administrator') || !add.every((one) => store.state.permits(one)))
      throw refusal('errorLocked');
    if (!maySave && touched.some(({ isPrivate }) => !isPrivate)) throw refusal('errorPrivate');
    const keys = new Set(touched.map(keyOf));
    replaced = allowancesIn(stored).filter((one) => keys.has(keyOf(one)));
    return { allowances: edited(allowancesIn(stored), { add, remove }) };
  });
  return { add: replaced, remove: add };
}

/** The ways out of an upgrade that the user takes unasked. */
export function siteCommands(store: Store): Pick<Handlers, SiteCommand> {
  return {
    editAllowances: (edit, caller) => editAllowances(store, edit, caller),

    async exclude({ sites: typed, until }, caller) {
      const entries = typed.map((text) =>
        namesPortOrRange(text) ? permanentException(text) : permanent(siteFromInput(text), 'site'),
      );
      const tooWide = entries.find(isTooWide);
      if (tooWide) throw refusal('errorTooWide', tooWide.host);
      const passing = { lifetime: { kind: 'session' }, isPrivate: !caller.maySave } as const;
      const isLasting = caller.maySave && until === 'always';
      const add = entries.map((entry) => ({ ...entry, ...(!isLasting && passing) }));
      await editAllowances(store, { add }, caller);
      return unique(entries.map(({ host }) => host));
    },

    exemptSite: ({ site }, caller) =>
      editAllowances(store, { add: [permanent(siteFromInput(site), 'guesses')] }, caller),

    async addException({ host: typed, until, tabId }, caller) {
      const { host, reach, twin } = await caller.mode.consent.reachOf(`http://${siteFromInput(typed)}/`);
      const lifetime = lifetimeFor(until, tabId!, Date.now());
      const isPrivate = until === 'tab' && caller.mode.isPrivate;
      return editAllowances(store, { add: [{ host, reach, twin, lifetime, cause: 'user', isPrivate }] }, caller);
    },

    async removeAll(_, { mode, maySave }) {
      const undo: Undo = {};
      await store.change((stored) => {
        const goes = (one: Allowance): boolean => (one.isPrivate ? mode.isPrivate : maySave);
        const clearsUnread = maySave && stored.userSettings.unread.length > 0;
        Object.assign(undo, {
          add: allowancesIn(stored).filter(goes),
          ...(clearsUnread && { unread: stored.userSettings.unread }),
        });
        return {
          allowances: allowancesIn(stored).filter((one) => !goes(one)),
          ...(clearsUnread && { settings: { unread: [] } }),
        };
      });
      return undo;
    },
  };
}
