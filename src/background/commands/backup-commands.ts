import { fromBase64 } from '../../core/bytes.js';
import { type Allowance, edited } from '../../core/policy/allowances.js';
import { isTooWide } from '../../core/policy/http-hosts.js';
import type { ImportPreview, Upload } from '../../contract/commands.js';
import { type Settings, writeBackup } from '../settings/schema.js';
import type { StoredState } from '../settings/effective-settings.js';
import type { Store } from '../settings/store.js';
import { loadParsers, type Parsers } from '../load-parsers.js';
import type { Additions } from '../parsers/other-upgraders.js';
import { message } from '../sentences.js';
import type { Handlers } from './contract.js';

/** Only what the user lacks. Where they have made a choice of their own, it stands. */
function missingFrom({ userSettings, userRules }: StoredState, all: Additions, { withAdded }: Parsers): Additions {
  const nameOf = ({ host, reach, port }: Allowance): string => `${reach} ${host} ${port}`;
  const held = new Set(userSettings.allowances.map(nameOf));
  return {
    ...all,
    isStrict: all.isStrict && userSettings.level !== 'strict',
    mixedContent: all.mixedContent && !userSettings.mixedContent,
    allowances: edited([], { add: all.allowances.filter((one) => !held.has(nameOf(one))) }),
    switches: Object.fromEntries(Object.entries(all.switches).filter(([key]) => !(key in userSettings.switches))),
    rulesets: withAdded(userRules, all.rulesets).slice(userRules.length),
    channels: all.channels.filter(({ id }) => !userSettings.channels.some((channel) => channel.id === id)),
  };
}

function tooWideIn(allowances: Allowance[]): string[] {
  return allowances.filter(isTooWide).map(({ host }) => message('reachTooWide', host));
}

function writtenAs({ host, reach, port }: Allowance): string {
  return reach === 'domain' ? `[*.]${host}` : port ? `${host}:${port}` : host;
}

function previewOf({
  from,
  isStrict,
  mixedContent,
  allowances,
  switches,
  rulesets,
  channels,
  skips,
}: Additions): ImportPreview {
  const adds = [
    ...(isStrict ? [message('level_strict')] : []),
    ...(mixedContent ? [message('flag_mixedContent')] : []),
    ...channels.map(({ name, url }) => message('addsChannel', [name, url])),
    ...rulesets.map(({ name }) => message('addsRule', name)),
    ...Object.entries(switches).map(([key, on]) =>
      message(on ? 'addsSwitchOn' : 'addsSwitchOff', key.slice(key.indexOf('/') + 1)),
    ),
    ...allowances.map((one) => message(one.reach === 'site' ? 'addsExclusion' : 'addsException', writtenAs(one))),
  ];
  return {
    from,
    adds,
    skips: skips.map(([kind, detail]) => message(`skips_${kind}`, detail)),
    cautions: tooWideIn(allowances),
  };
}

function cautionsOn({ enabled, allowances, unread }: Settings): string[] {
  const broken = unread.map(({ reason }) => message('problemAllowance', reason));
  return [...(enabled ? [] : [message('cautionOff')]), ...tooWideIn(allowances), ...broken];
}

function summaryOf({ userSettings, userRules }: Pick<StoredState, 'userSettings' | 'userRules'>): string[] {
  return [
    message(`level_${userSettings.level}`),
    message('holdsSites', String(userSettings.allowances.length)),
    message(
      'holdsRules',
      String(userRules.length + userSettings.channels.length + Object.keys(userSettings.switches).length),
    ),
  ];
}

export function backupCommands(store: Store): Pick<Handlers, 'exportSettings' | 'previewImport' | 'importSettings'> {
  const read = ({ file, base64 }: Upload, parsers: Parsers): ReturnType<Parsers['readSettingsFile']> =>
    parsers.readSettingsFile(fromBase64(base64), file, () => store.state.stored.packaged.engine.rulesets());
  return {
    exportSettings: () => writeBackup(store.state.stored.userSettings, store.state.stored.userRules),

    async previewImport(upload) {
      const parsers = await loadParsers();
      const content = await read(upload, parsers);
      if ('backup' in content)
        return {
          from: 'Upshift',
          replaces: summaryOf(store.state.stored),
          adds: summaryOf({ userSettings: content.backup.settings, userRules: content.backup.userRules }),
          skips: [],
          cautions: cautionsOn(content.backup.settings),
        };
      return previewOf(missingFrom(store.state.stored, content.additions, parsers));
    },

    async importSettings(upload) {
      const parsers = await loadParsers();
      const content = await read(upload, parsers);
      await store.change((stored) => {
        if ('backup' in content) return { ...content.backup, replacesAll: true };
        const { userSettings, userRules } = stored;
        const more = missingFrom(stored, content.additions, parsers);
        return {
          userRules: [...userRules, ...more.rulesets],
          settings: {
            ...(more.isStrict && { level: 'strict' }),
            ...(more.mixedContent && { mixedContent: true }),
            allowances: [...userSettings.allowances, ...more.allowances],
            switches: { ...userSettings.switches, ...more.switches },
            channels: [...userSettings.channels, ...more.channels],
          },
        };
      });
    },
  };
}
