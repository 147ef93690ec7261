import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '../../support/files.js';
import { changedBuild, shareBrowser } from '../../support/suites.js';
import { afterAFailure, unknownHostsBy, whatIsTried } from './all-sites.js';
import { CONTENT_SCRIPT, contentScripts, theHook } from './boundaries.js';
import { channels } from './channels.js';
import { consent, theQuestion } from './consent.js';
import { cookies } from './cookies.js';
import { everyPage } from './every-page.js';
import { failures } from './failures.js';
import { bypassingTheWorker, withoutSiteAccess } from './hook.js';
import { errorStatus } from './error-status.js';
import { optionsPage } from './options.js';
import { ownUpgrading } from './own-upgrading.js';
import { excludedSites, pageLife } from './page-life.js';
import { failingParts } from './parts.js';
import { popup } from './popup.js';
import { privateWindows } from './private.js';
import { restart } from './restart.js';
import { leavingTheQuestion, signInPages } from './sign-in.js';
import { siteList } from './site-list.js';
import { sleep } from './sleep.js';
import { storage } from './storage.js';
import { httpsOnlyMode, upgrading } from './upgrades.js';
import { warningPage } from './warning.js';

/** Loads and their failures, with the build and the browser as they are shipped. */
export function suitesBesideOwnUpgrading(name) {
  shareBrowser(name, {
    'the warning page': warningPage,
    failures,
    'a link to an unknown host': (browser) => unknownHostsBy('link', browser),
    'after a failure': afterAFailure,
    'a yes': consent,
    'the question': theQuestion,
    'leaving the question': leavingTheQuestion,
    'a sign-in page': signInPages,
    'an error status': errorStatus,
    'parts of a page that fail': failingParts,
    "beside the browser's own upgrading": ownUpgrading,
    'pages that do not come straight from the network': pageLife,
    'an excluded site': excludedSites,
    'the background': sleep,
  });
}

/**
 * The browser's own upgrading is off here, as these tests see which requests Upshift leaves alone, and the browser would
 * take some of those. The last suites change the browser for good.
 */
export function suitesAlone(name) {
  // No driver can click the browser's permission prompt, so this build has the permission for cookies from the start.
  const build = () =>
    changedBuild(({ permissions }, folder) => {
      writeFileSync(join(folder, 'content.js'), CONTENT_SCRIPT);
      return {
        permissions: [...new Set([...permissions, 'cookies'])],
        optional_permissions: [],
        content_scripts: [{ matches: ['http://scripted.test/*'], js: ['content.js'] }],
      };
    });
  const prefs = {
    'extensions.webextensions.keepStorageOnUninstall': true,
    'extensions.webextensions.keepUuidOnUninstall': true,
  };
  shareBrowser(
    name,
    {
      upgrading,
      'what the level "All sites" tries': whatIsTried,
      'HTTPS-only mode': httpsOnlyMode,
      'the site list': siteList,
      'the popup': popup,
      'the options page': optionsPage,
      'every page': everyPage,
      channels,
      storage,
      cookies,
      'a content script': contentScripts,
      ...(name === 'chromium' && { 'the hook': theHook, 'loads that bypass the service worker': bypassingTheWorker }),
      'a restart': restart,
      'private windows': privateWindows,
      'with site access withheld': withoutSiteAccess,
    },
    async () => ({
      build: await build(),
      ownUpgrades: false,
      profile: folderWith(),
      prefs,
      flags: ['--restore-last-session'],
    }),
  );
}
