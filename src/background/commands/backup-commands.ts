import browser from 'webextension-polyfill';
import { fromBase64 } from '../../core/bytes.js';
import { type Allowance, edited } from '../../core/policy/allowances.js';
import { isTooWide } from '../../core/policy/http-hosts.js';
import type { ImportPreview, Upload } from '../../contract/commands.js';
import { type Settings, writeBackup } from '../storage/settings.js';
import type { Facts } from '../storage/snapshot.js';
import type { Store } from '../storage/store.js';
import { loadToolkit, type Toolkit } from '../load-toolkit.js';
import type { Additions } from '../toolkit/other-upgraders.js';
import type { Handlers } from './contract.js';

const message = browser.i18n.getMessage;

/** Only what the user lacks. Where they have made a choice of their own, it stands. */
function missingFrom({ stored, userRules }: Facts, all: Additions, { withAdded }: Toolkit): Additions {
  const nameOf = ({ host, reach, port }: Allowance): string => `${reach} ${host} ${port}`;
  const held = new Set(stored.allowances.map(nameOf));
  return {
    ...all,
    isStrict: all.isStrict && stored.level !== 'strict',
    mixedContent: all.mixedContent && !stored.mixedContent,
    allowances: edited([], { add: all.allowances.filter((one) => !held.has(nameOf(one))) }),
    switches: Object.fromEntries(Object.entries(all.switches).filter(([key]) => !(key in stored.switches))),
    rulesets: withAdded(userRules, all.rulesets).slice(userRules.length),
    channels: all.channels.filter(({ id }) => !stored.channels.some((channel) => channel.id === id)),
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

function summaryOf({ stored, userRules }: Pick<Facts, 'stored' | 'userRules'>): string[] {
  return [
    message(`level_${stored.level}`),
    message('holdsSites', String(stored.allowances.length)),
    message('holdsAdvanced', String(userRules.length + stored.channels.length + Object.keys(stored.switches).length)),
  ];
}

export function backupCommands(store: Store): Pick<Handlers, 'exportSettings' | 'previewImport' | 'importSettings'> {
  const read = ({ file, base64 }: Upload, toolkit: Toolkit): ReturnType<Toolkit['readSettingsFile']> =>
    toolkit.readSettingsFile(fromBase64(base64), file, () => store.state.facts.packaged.engine.rulesets());
  return {
    exportSettings: () => writeBackup(store.state.facts.stored, store.state.facts.userRules),

    async previewImport(upload) {
      const toolkit = await loadToolkit();
      const content = await read(upload, toolkit);
      if ('backup' in content)
        return {
          from: 'Upshift',
          replaces: summaryOf(store.state.facts),
          adds: summaryOf({ stored: content.backup.settings, userRules: content.backup.userRules }),
          skips: [],
          cautions: cautionsOn(content.backup.settings),
        };
      return previewOf(missingFrom(store.state.facts, content.additions, toolkit));
    },

    async importSettings(upload) {
      const toolkit = await loadToolkit();
      const content = await read(upload, toolkit);
      await store.change((facts) => {
        if ('backup' in content) return { ...content.backup, replacesAll: true };
        const { stored, userRules } = facts;
        const more = missingFrom(facts, content.additions, toolkit);
        return {
          userRules: [...userRules, ...more.rulesets],
          settings: {
            ...(more.isStrict && { level: 'strict' }),
            ...(more.mixedContent && { mixedContent: true }),
            allowances: [...stored.allowances, ...more.allowances],
            switches: { ...stored.switches, ...more.switches },
            channels: [...stored.channels, ...more.channels],
          },
        };
      });
    },
  };
}
