import { join } from 'node:path';
import { showDownload } from '../src/cli/fetch.js';
import { print, say } from '../src/cli/output.js';
import { UpshiftError } from '../src/core/errors.js';
import { defaultSource, fetchRules, STARTER_RULES } from '../src/node/eff.js';
import { findBrowser } from './browser/find.js';
import { launchChromium, launchFirefox } from './browser/launch.js';
import { bundleRules } from './build/rule-bundle.js';
import { demonstrate } from './demo.js';
import { buildExtensions } from './build/extension.js';
import { OUTPUT, run } from './run.js';

const CHROME = join(OUTPUT, 'chrome');
const FIREFOX = join(OUTPUT, 'firefox');

async function getRules(): Promise<string> {
  if (defaultSource() !== STARTER_RULES) return defaultSource();
  say("Downloading EFF's rulesets.");
  return fetchRules(showDownload).catch((error) => {
    if (!(error instanceof UpshiftError)) throw error;
    say(`The download failed: ${error.message}`);
    say('Going on with the small starter set.');
    return STARTER_RULES;
  });
}

async function openBrowser(): Promise<void> {
  say('Opening a browser in a throwaway profile, with Upshift in its extensions menu. Close it to end.');
  if (!findBrowser('chromium') && findBrowser('firefox')) {
    const browser = await launchFirefox({ extension: FIREFOX });
    return new Promise((resolve) => browser.once('disconnected', () => resolve()));
  }
  await (await launchChromium({ extension: CHROME })).waitForEvent('close', { timeout: 0 });
}

await run(async () => {
  const source = await getRules();
  say(`Building both extensions with the rules in ${source}`);
  const bundle = await bundleRules(source);
  await buildExtensions(bundle, OUTPUT);
  const hasDisplay = process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
  if (!hasDisplay) await demonstrate(CHROME, bundle.engine);
  print(`
To load Upshift in your own browser:
  Chrome   chrome://extensions > Developer mode > Load unpacked > ${CHROME}
  Firefox  about:debugging > This Firefox > Load Temporary Add-on > ${join(FIREFOX, 'manifest.json')}
`);
  if (hasDisplay) await openBrowser();
});
