import browser from 'webextension-polyfill';
import { fromBase64 } from '../../core/bytes.js';
import { unique } from '../../core/collections.js';
import type { ImportPreview, Upload } from '../../contract/commands.js';
import { writeBackup } from '../storage/settings.js';
import type { Facts } from '../storage/snapshot.js';
import type { Store } from '../storage/store.js';
import { loadToolkit, type Toolkit } from '../load-toolkit.js';
import type { Additions } from '../toolkit/other-upgraders.js';
import type { Handlers } from './contract.js';

const message = browser.i18n.getMessage;

/** Only what the user lacks. Where they have made a choice of their own, it stands. */
function missingFrom({ stored, userRules }: Facts, all: Additions, { withAdded }: Toolkit): Additions {
  const [excluded, excepted] = [new Set(stored.excludedSites), new Set(stored.exceptions.map(({ host }) => host))];
  return {
    ...all,
    flags: all.flags.filter((flag) => !stored[flag]),
    excludedSites: unique(all.excludedSites).filter((site) => !excluded.has(site)),
    exceptions: all.exceptions.filter(({ host }) => !excepted.has(host)),
    switches: Object.fromEntries(Object.entries(all.switches).filter(([key]) => !(key in stored.switches))),
    rulesets: withAdded(userRules, all.rulesets).slice(userRules.length),
    channels: all.channels.filter(({ id }) => !stored.channels.some((channel) => channel.id === id)),
  };
}

function previewOf({
  from,
  flags,
  excludedSites,
  exceptions,
  switches,
  rulesets,
  channels,
  skips,
}: Additions): ImportPreview {
  const adds = [
    ...flags.map((flag) => message(flag === 'httpsOnly' ? 'level_strict' : `flag_${flag}`)),
    ...channels.map(({ name, url }) => message('addsChannel', [name, url])),
    ...rulesets.map(({ name }) => message('addsRule', name)),
    ...Object.entries(switches).map(([key, on]) =>
      message(on ? 'addsSwitchOn' : 'addsSwitchOff', key.slice(key.indexOf('/') + 1)),
    ),
    ...excludedSites.map((site) => message('addsExclusion', site)),
    ...exceptions.map(({ host }) => message('addsException', host)),
  ];
  return { from, adds, skips: skips.map(([kind, detail]) => message(`skips_${kind}`, detail)) };
}

function summaryOf({ stored, userRules }: Pick<Facts, 'stored' | 'userRules'>): string[] {
  const sites = stored.excludedSites.length + stored.exceptions.length + stored.httpsOnlyExempt.length;
  return [
    message(`level_${stored.httpsOnly ? 'strict' : stored.askBeforeHttp ? 'all' : 'known'}`),
    message('holdsSites', String(sites)),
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
            ...Object.fromEntries(more.flags.map((flag) => [flag, true])),
            excludedSites: [...stored.excludedSites, ...more.excludedSites],
            exceptions: [...stored.exceptions, ...more.exceptions],
            switches: { ...stored.switches, ...more.switches },
            channels: [...stored.channels, ...more.channels],
          },
        };
      });
    },
  };
}
