import { print } from '../src/cli/output.js';
import { EncodedEngine } from '../src/core/engine/engine.js';
import { UpshiftError } from '../src/core/errors.js';
import { DEFAULT_POLICY, Policy } from '../src/core/policy/policy.js';
import { PACKAGED_LAYER } from '../src/core/policy/layers.js';
import type { SiteList } from '../src/core/sites/site-list.js';
import { launchChromium } from './browser/launch.js';
import { Network } from './browser/network.js';

const TRIES = 12;
/** The ending is public, and no list or rule has this name. */
const UNKNOWN_SITE = 'http://new-shop.example.org/';
const OLD_PAGE = 'https://old-club.example.org/';
const OLD_SCRIPT = 'http://old-club.example.org/menu.js';

/** Front pages of some of the hosts. The list holds every kind of site, and those of universities are fit to show. */
function frontPages(hosts: string[]): string[] {
  const fit = hosts.filter((host) => /\.(?:edu|ac)(?:\.\w\w)?$/.test(host));
  const urls = (fit.length > TRIES ? fit : hosts).slice(0, 2000).map((host) => `http://${host}/`);
  return urls.sort((a, b) => a.length - b.length);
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
  const scriptSeen = async (browser: typeof control): Promise<string | undefined> => {
    const start = network.seen.length;
    await (await browser.newPage()).goto(OLD_PAGE);
    return network.seen.slice(start).find(({ url }) => url.endsWith('/menu.js'))?.url;
  };
  try {
    const worker = upshift.serviceWorkers()[0] ?? (await upshift.waitForEvent('serviceworker'));
    // The first start installs the rules, and then the scripts for pages.
    while (
      !(await worker.evaluate('globalThis.chrome?.scripting?.getRegisteredContentScripts().then((all) => all.length)'))
    )
      continue;
    const [without, seen] = [await firstSeen(control, UNKNOWN_SITE), await firstSeen(upshift, UNKNOWN_SITE)];
    print(`\nA headless Chromium opened ${UNKNOWN_SITE}, which no rule knows. A loopback server saw:`);
    print(`  without Upshift  ${without}\n  with Upshift     ${seen}`);
    if (!seen?.startsWith('https:')) throw new UpshiftError('the request was not upgraded');

    network.responders.add(({ url }, response) => {
      if (url === OLD_PAGE) return response.end(`<script src="${OLD_SCRIPT}"></script>`);
      return url.endsWith('/menu.js') && response.setHeader('content-type', 'text/javascript').end();
    });
    const [blocked, repaired] = [await scriptSeen(control), await scriptSeen(upshift)];
    print(`\nThen it opened an old page, ${OLD_PAGE}, with the script ${OLD_SCRIPT}. The server saw:`);
    print(`  without Upshift  ${blocked ?? 'no request for the script'}\n  with Upshift     ${repaired}`);
    if (!repaired?.startsWith('https:')) throw new UpshiftError('the old page was not repaired');

    const rules = new Policy(DEFAULT_POLICY, [{ id: PACKAGED_LAYER, index: new EncodedEngine(engine) }]);
    const plainSites = frontPages(sites?.knownHttp.hosts() ?? []).filter((url) => rules.decide(url).kind === 'leave');
    for (const url of plainSites.slice(0, TRIES)) {
      // The browser's built-in list upgrades some hosts anyway.
      if ((await firstSeen(control, url)) !== url) continue;
      network.breakHttps(new URL(url).host, 'refused');
      const page = await upshift.newPage();
      await page.goto(url);
      print(`\nThen it opened a site that is known to be on HTTP. With no question, the tab shows:\n  ${page.url()}`);
      return;
    }
  } finally {
    await Promise.all([control.close(), upshift.close()]);
    network.close();
  }
}
