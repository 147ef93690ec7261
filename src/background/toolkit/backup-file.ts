import { unique } from '../../core/collections.js';
import { atAsync } from '../../core/errors.js';
import { siteFromInput } from '../../core/host.js';
import { parseJson } from '../../core/json.js';
import { readText } from '../../core/readers/parse.js';
import { type Ruleset, validRuleset } from '../../core/rulesets/ruleset.js';
import { conform } from '../../core/schema.js';
import { readSettings, type Settings, StoredRulesets } from '../storage/settings.js';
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
      excludedSites: unique(settings.excludedSites.map(siteFromInput)),
      httpsOnlyExempt: unique(settings.httpsOnlyExempt.map(siteFromInput)),
      exceptions: settings.exceptions.map((exception) => ({ ...exception, host: siteFromInput(exception.host) })),
    },
    userRules: withAdded([], rulesets.map(validRuleset)),
  };
}

/** Reads all of the file, so that a bad one is refused before anything changes. */
export function readSettingsFile(
  bytes: Uint8Array,
  file: string,
  packaged: () => Ruleset[],
): Promise<{ backup: Awaited<ReturnType<typeof readBackup>> } | { additions: Additions }> {
  return atAsync({ file }, async () => {
    const value = parseJson(readText(bytes));
    const additions = await readOtherUpgrader(value, packaged);
    return additions ? { additions } : { backup: await readBackup(value) };
  });
}
