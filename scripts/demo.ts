import { print } from '../src/cli/output.js';
import { EncodedEngine } from '../src/core/engine/engine.js';
import { UpshiftError } from '../src/core/errors.js';
import { DEFAULT_POLICY, Policy } from '../src/core/policy/policy.js';
import { PACKAGED_LAYER } from '../src/core/policy/layers.js';
import { sampleHost } from '../src/core/rulesets/targets.js';
import { hostsOf } from '../src/core/sites/encode.js';
import type { SiteList } from '../src/core/sites/site-list.js';
import { launchChromium } from './browser/launch.js';
import { Network } from './browser/network.js';

const TRIES = 12;

/** Addresses that only the site list upgrades; without one, addresses that the rules do. */
function upgradedUrls(bytes: Uint8Array, sites: SiteList | undefined): string[] {
  const index = new EncodedEngine(bytes);
  const policy = new Policy(DEFAULT_POLICY, [{ id: PACKAGED_LAYER, index }]);
  const isRuled = (url: string): boolean => policy.decide(url).kind !== 'leave';
  // The list holds every kind of site, and those of universities are fit to show.
  const hosts = sites ? hostsOf(sites) : index.targets().map(sampleHost);
  const fit = hosts.filter((host) => host.endsWith('.edu'));
  const urls = (sites && fit.length > TRIES ? fit : hosts).slice(0, 2000).map((host) => `http://${host}/`);
  return urls
    .filter((url) => isRuled(url) === !sites)
    .sort((a, b) => a.length - b.length)
    .slice(0, TRIES);
}

/** Shows a headless Chromium's navigation, with Upshift and without, as a loopback server saw it. */
export async function demonstrate(extension: string, engine: Uint8Array, sites?: SiteList): Promise<void> {
  const network = await Network.start();
  const [control, upshift] = [
    await launchChromium({ proxy: network.port }),
    await launchChromium({ proxy: network.port, extension }),
  ];
  const firstSeen = async (browser: typeof control, url: string): Promise<string | undefined> => {
    const start = network.seen.length;
    await (await browser.newPage()).goto(url);
    return network.seen.slice(start).find(({ headers }) => headers['upgrade-insecure-requests'])?.url;
  };
  try {
    const worker = upshift.serviceWorkers()[0] ?? (await upshift.waitForEvent('serviceworker'));
    // The hook's rules are installed at the first start.
    while (
      !(await worker.evaluate(
        'globalThis.chrome?.declarativeNetRequest?.getDynamicRules().then((rules) => rules.length)',
      ))
    )
      continue;
    for (const url of upgradedUrls(engine, sites)) {
      // The browser's built-in list upgrades some hosts anyway, and those would prove nothing.
      if ((await firstSeen(control, url)) !== url) continue;
      const seen = await firstSeen(upshift, url);
      print(
        `\nA headless Chromium opened ${url}${sites ? ', which only the site list knows' : ''}. A loopback server saw:\n  without Upshift  ${url}\n  with Upshift     ${seen}`,
      );
      if (seen === url) throw new UpshiftError('the request was not upgraded');
      return;
    }
    print('\nThese rules upgrade no front page that Chromium leaves alone, so there is nothing to show.');
  } finally {
    await Promise.all([control.close(), upshift.close()]);
    network.close();
  }
}
