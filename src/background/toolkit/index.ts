import { compileOverrides } from '../../core/dnr/compile.js';
import { shadowsSites } from '../../core/dnr/plan/cells.js';
import { CookiePolicy } from '../../core/cookies/cookie-policy.js';
import { parseRulesets } from '../../core/readers/parse.js';
import { writeXml } from '../../core/readers/xml.js';
import { readSettingsFile } from './backup-file.js';
import { fetchRelease, latestOf, validChannel } from './releases.js';
import { toXmlFile, upgradeOf, withAdded } from './user-rules.js';

/*
 * The parsers and compilers. They are a bundle of their own, so that a start of the background does not pay for them.
 * It has its own copy of each class, so nothing that crosses over may be tested with `instanceof`.
 */
const toolkit = {
  ...{ compileOverrides, shadowsSites, CookiePolicy, parseRulesets, writeXml, readSettingsFile },
  ...{ fetchRelease, latestOf, validChannel, toXmlFile, upgradeOf, withAdded },
};

export type Toolkit = typeof toolkit;

declare global {
  var upshiftToolkit: Toolkit | undefined;
}
globalThis.upshiftToolkit = toolkit;
