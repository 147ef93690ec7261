import * as v from 'valibot';
import { unique } from '../../core/collections.js';
import { atAsync } from '../../core/errors.js';
import { siteFromInput } from '../../core/host.js';
import { readText } from '../../core/rulesets/parse.js';
import { type Ruleset, validRuleset } from '../../core/rulesets/ruleset.js';
import { parseJson } from '../../core/schema.js';
import { readVersioned, Settings, storedRules, UserRules, validChannel } from './settings.js';
import { withAdded } from '../commands/user-rules.js';

/** The exported file: the settings, and the user's rules beside them. */
const Backup = v.object({ ...Settings.entries, rulesets: UserRules.entries.rulesets });

export function writeBackup(settings: Settings, userRules: readonly Ruleset[]): string {
  return `${JSON.stringify({ ...settings, ...storedRules(userRules) }, null, 2)}\n`;
}

/** Checks every part as if it had been typed, so that a bad file is refused before anything changes. */
export function readBackup(bytes: Uint8Array, file: string): Promise<{ settings: Settings; userRules: Ruleset[] }> {
  return atAsync({ file }, async () => {
    const { rulesets, ...settings } = readVersioned(Backup, parseJson(readText(bytes)), 'the settings file');
    const channels = await Promise.all(
      settings.channels.map((channel) => validChannel({ ...channel, key: JSON.stringify(channel.key) })),
    );
    return {
      settings: { ...settings, channels, exclusions: unique(settings.exclusions.map(siteFromInput)) },
      userRules: withAdded([], rulesets.map(validRuleset)),
    };
  });
}
