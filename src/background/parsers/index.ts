/** What `loadParsers` gives. */
export { CookiePolicy } from '../../core/cookies/cookie-policy.js';
export { compileOverrides } from '../../core/dnr/compile.js';
export { shadowsSites } from '../../core/dnr/plan/cells.js';
export { parseRulesets } from '../../core/readers/parse.js';
export { writeXml } from '../../core/readers/xml.js';
export { readSettingsFile } from './backup-file.js';
export { fetchRelease, latestOf, validChannel } from './releases.js';
export { toXmlFile, upgradeOf, withAdded } from './user-rules.js';
