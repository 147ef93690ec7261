import { silentKnownHost, unknownHostsByEveryWay } from '../browser/suites/all-sites.js';
import { BROWSERS } from '../support/driver.js';
import { HAS_SCREEN, shareBrowser } from '../support/suites.js';

for (const name of BROWSERS)
  for (const ownUpgrades of [true, false])
    shareBrowser(
      name,
      {
        [`at the level "All sites", with its own upgrading ${ownUpgrades ? 'on' : 'off'}`]: (browser) =>
          // `npm test` follows links beside the browser's own upgrading.
          unknownHostsByEveryWay(browser, ownUpgrades ? ['link'] : []),
        ...(ownUpgrades && { 'a known host beside its own upgrading': silentKnownHost }),
      },
      { ownUpgrades, hasScreen: name === 'chromium' && HAS_SCREEN },
    );
