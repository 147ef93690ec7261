import { join } from 'node:path';
import { getRules, getSites } from '../src/cli/fetch.js';
import { defaultSites, defaultSource, STARTER_RULES } from '../src/node/defaults.js';
import { loadSites } from '../src/node/sites.js';
import { print, say } from '../src/cli/output.js';
import { SITES_FILE } from '../src/core/container.js';
import { UpshiftError } from '../src/core/errors.js';
import { canSandbox, ensureBrowser, findBrowser } from './browser/find.js';
import { launchChromium, launchFirefox } from './browser/launch.js';
import { bundleRules } from './build/rule-bundle.js';
import { demonstrate } from './demo.js';
import { buildExtensions } from './build/extension.js';
import { OUTPUT, run } from './run.js';

const CHROME = join(OUTPUT, 'chrome');
const FIREFOX = join(OUTPUT, 'firefox');

/** A failed download is no reason to stop. */
async function downloading(what: string, get: () => Promise<string>, advice: string): Promise<string | undefined> {
  say(`Downloading ${what}.`);
  return get().catch((error) => {
    if (!(error instanceof UpshiftError)) throw error;
    say(`The download failed: ${error.message}`);
    return void say(advice);
  });
}

async function rulesSource(): Promise<string> {
  if (defaultSource() !== STARTER_RULES) return defaultSource();
  const advice =
    "Going on with the small starter set. To get EFF's rules, run `npm start` again, or set UPSHIFT_RULES.";
  return (await downloading("EFF's rulesets", getRules, advice)) ?? STARTER_RULES;
}

async function sitesSource(): Promise<string | undefined> {
  const known = defaultSites();
  if (process.env.UPSHIFT_SITES) return known;
  if (process.env.UPSHIFT_RULES)
    return void say('UPSHIFT_RULES is set and UPSHIFT_SITES is not, so this build has no site list.');
  // A damaged cache is downloaded anew, and so is one that does not know which sites are on HTTP.
  const cached = known ? await loadSites(known).catch(({ message }: Error) => say(message)) : undefined;
  if (cached?.stats().formatVersion === SITES_FILE.version) return known;
  const advice = cached
    ? 'Going on with the older list, so Upshift will ask about every site that has no HTTPS.'
    : 'Going on without the site list, so Upshift will upgrade few scripts and images, and will ask about every site that has no HTTPS. To get it, run `npm start` again, or set UPSHIFT_SITES to a folder of Chrome UX Report files.';
  // A newer month that the user has fetched stays their choice.
  const fetched = await downloading('the site list', () => getSites(cached?.month), advice);
  return fetched ?? (cached ? known : undefined);
}

async function openBrowser(): Promise<void> {
  say('Opening a browser in a throwaway profile, with Upshift in its extensions menu. Close it to end.');
  const chromium = findBrowser('chromium');
  if (!(chromium && canSandbox(chromium)) && findBrowser('firefox')) {
    const browser = await launchFirefox({ extension: FIREFOX });
    return new Promise((resolve) => browser.once('disconnected', () => resolve()));
  }
  if (!canSandbox(await ensureBrowser('chromium')))
    say('This system does not let it use its sandbox, so visit only sites that you trust.');
  await (await launchChromium({ extension: CHROME })).waitForEvent('close', { timeout: 0 });
}

await run(async () => {
  const [source, sites] = [await rulesSource(), await sitesSource()];
  say(
    `Building both extensions with the rules in ${source} and ${sites ? `the site list in ${sites}` : 'no site list'}`,
  );
  const bundle = await bundleRules(source, sites);
  await buildExtensions(bundle, OUTPUT);
  const hasDisplay = process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
  if (!hasDisplay) await demonstrate(CHROME, bundle.engine, sites === undefined ? undefined : await loadSites(sites));
  print(`
To load Upshift in your own browser:
  Chrome   chrome://extensions > Developer mode > Load unpacked > ${CHROME}
  Firefox  about:debugging > This Firefox > Load Temporary Add-on > ${join(FIREFOX, 'manifest.json')}
`);
  if (hasDisplay) await openBrowser();
});
