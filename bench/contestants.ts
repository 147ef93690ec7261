import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import type { BrowserName } from '../scripts/browser/machine.js';
import { Network } from '../scripts/browser/network.js';
import { buildExtensions } from '../scripts/build/extension.js';
import { bundleRules } from '../scripts/build/rule-bundle.js';
import { shuffled } from '../scripts/samples/random.js';
import { CRUX_FOLDER, DATA, EFF_RULES } from '../scripts/samples/real-data.js';
import { EncodedEngine } from '../src/core/engine/engine.js';
import { decode } from '../src/core/index.js';
import { STARTER_RULES } from '../src/node/defaults.js';
import { writeLeastExtension } from './least-extension.js';
import { type QuietBrowser, quietBrowser } from './quiet-browser.js';

/** No extension, the least that any upgrader needs, the same with an empty script in each page, and Upshift without the site list and with it. */
export type Kind = 'none' | 'least' | 'least-with-script' | 'rules' | 'whole';

export interface Stage {
  network: Network;
  /** Hosts that every extension upgrades. */
  listed: string[];
  extension(name: BrowserName, kind: Kind): string | undefined;
  /** Runs `work` with a browser for each kind, once their first start is over. */
  withBrowsers(name: BrowserName, kinds: Kind[], work: (browsers: QuietBrowser[]) => Promise<void>): Promise<void>;
}

async function buildAll(folder: string): Promise<string[]> {
  const rules = DATA ? EFF_RULES : STARTER_RULES;
  await buildExtensions(await bundleRules(rules, DATA ? CRUX_FOLDER : 'tests/support/sites'), join(folder, 'whole'));
  const bundle = await bundleRules(rules);
  await buildExtensions(bundle, join(folder, 'rules'));
  console.log(
    DATA
      ? "EFF's rules and the real site list."
      : 'The starter rules and a tiny list; set UPSHIFT_TEST_DATA for real ones.',
  );
  const engine = decode(bundle.engine);
  return shuffled(new EncodedEngine(bundle.engine).targets(), 1)
    .filter((host) => !host.includes('*') && !/google|gstatic|mozilla/.test(host))
    .filter((host) => engine.tryRewrite(`http://${host}/1.svg`) === `https://${host}/1.svg`)
    .slice(0, 4);
}

/** Builds the extensions, starts a loopback network, and clears both away after `measure`. */
export async function onStage(measure: (stage: Stage) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'upshift-bench-'));
  const network = await Network.start();
  try {
    const listed = await buildAll(folder);
    const extension: Stage['extension'] = (name, kind) => {
      if (kind.startsWith('least'))
        return writeLeastExtension(name, listed, join(folder, `${kind}-${name}`), kind === 'least-with-script');
      return kind === 'none' ? undefined : join(folder, kind, name === 'chromium' ? 'chrome' : name);
    };
    const withBrowsers: Stage['withBrowsers'] = async (name, kinds, work) => {
      const browsers: QuietBrowser[] = [];
      try {
        for (const kind of kinds) browsers.push(await quietBrowser(name, network.port, extension(name, kind)));
        await pause(10_000);
        for (const browser of browsers) await browser.closeOtherTabs();
        await work(browsers);
      } finally {
        await Promise.all(browsers.map((browser) => browser.close()));
      }
    };
    await measure({ network, listed, extension, withBrowsers });
  } finally {
    network.close();
    rmSync(folder, { recursive: true });
  }
}
