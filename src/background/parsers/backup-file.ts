import browser from 'webextension-polyfill';
import { atAsync, UpshiftError } from '../../core/errors.js';
import { parseJson } from '../../core/json.js';
import { edited } from '../../core/policy/allowances.js';
import { readText } from '../../core/readers/parse.js';
import { REGISTRY_FILE, REGISTRY_OPENING } from '../../core/readers/recognise.js';
import { type Ruleset, validRuleset } from '../../core/rulesets/ruleset.js';
import { conform } from '../../core/schema.js';
import { readSettings, type Settings, StoredRulesets } from '../settings/schema.js';
import { type Additions, readOtherUpgrader } from './other-upgraders.js';
import { validChannel } from './releases.js';
import { withAdded } from './user-rules.js';

/** The exported file is the settings, with the user's rules beside them. Each part is checked as if it had been typed. */
async function readBackup(value: unknown): Promise<{ settings: Settings; userRules: Ruleset[] }> {
  const settings = readSettings(value, 'the settings file');
  const { rulesets } = conform(StoredRulesets, value, 'the settings file');
  const channels = settings.channels.map((channel) =>
    validChannel({ ...channel, key: JSON.stringify(channel.key) }, channel.crossSite),
  );
  return {
    settings: {
      ...settings,
      channels: await Promise.all(channels),
      allowances: edited([], { add: settings.allowances }),
    },
    userRules: withAdded([], rulesets.map(validRuleset)),
  };
}

const notSettings = (): UpshiftError => new UpshiftError(browser.i18n.getMessage('errorNotSettings'));

/** The place of a fault helps only in a file that was meant to be JSON. */
function parseSettings(bytes: Uint8Array): unknown {
  const text = readText(bytes);
  if (REGISTRY_OPENING.test(text)) throw new UpshiftError(REGISTRY_FILE);
  if (!text.trimStart().startsWith('{') && !text.trimStart().startsWith('/')) throw notSettings();
  return parseJson(text);
}

/** Reads all of the file, so that a bad one is refused before anything changes. */
export function readSettingsFile(
  bytes: Uint8Array,
  file: string,
  packaged: () => Ruleset[],
): Promise<{ backup: Awaited<ReturnType<typeof readBackup>> } | { additions: Additions }> {
  return atAsync({ file }, async () => {
    const value = parseSettings(bytes);
    const additions = await readOtherUpgrader(value, packaged);
    if (additions) return { additions };
    if (typeof value !== 'object' || value === null || !('formatVersion' in value)) throw notSettings();
    return { backup: await readBackup(value) };
  });
}
