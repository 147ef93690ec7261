// `npm run dev [-- firefox] [-- FLAG…]`: a browser whose Upshift is rebuilt and reloaded when a source file changes.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { build, type Plugin, type Rolldown } from 'vite';
import webExt, { type Runner } from 'web-ext';
import { progress, say } from '../src/cli/output.js';
import { STARTER_RULES } from '../src/node/defaults.js';
import { canSandbox, ensureBrowser } from './browser/find.js';
import { extensionConfig } from '../vite.config.js';
import { ROOT } from './build/folders.js';
import { bundleRules } from './build/rule-bundle.js';
import { run } from './run.js';

const FOLDER = join(ROOT, 'dist/dev');
const target = process.argv[2] === 'firefox' ? 'firefox' : 'chrome';
const flags = process.argv.slice(target === 'firefox' ? 3 : 2);

/** By itself, Vite watches only what the pages import. */
const watchAllSources: Plugin = {
  name: 'upshift:watch-all-sources',
  buildStart() {
    for (const folder of ['src', 'public'])
      for (const entry of readdirSync(join(ROOT, folder), { recursive: true, withFileTypes: true }))
        if (entry.isFile()) this.addWatchFile(join(entry.parentPath, entry.name));
  },
};

async function openBrowser(): Promise<Runner> {
  const shared = { sourceDir: join(FOLDER, target), noReload: true, noInput: true };
  if (target === 'firefox')
    return webExt.cmd.run({
      ...shared,
      target: 'firefox-desktop',
      firefox: await ensureBrowser('firefox'),
      args: flags,
    });
  const chromiumBinary = await ensureBrowser('chromium');
  const args = canSandbox(chromiumBinary) ? flags : ['--no-sandbox', ...flags];
  return webExt.cmd.run({ ...shared, target: 'chromium', chromiumBinary, args });
}

await run(async () => {
  // Chrome indexes all rules anew at each reload, which takes seconds for the real ones.
  const { UPSHIFT_RULES, UPSHIFT_SITES } = process.env;
  const bundle = await bundleRules(UPSHIFT_RULES || STARTER_RULES, UPSHIFT_SITES || undefined);
  progress();
  const config = extensionConfig(target, bundle, FOLDER);
  const watcher = (await build({
    ...config,
    configFile: false,
    plugins: [...config.plugins!, watchAllSources],
    build: { ...config.build, watch: {} },
  })) as Rolldown.RolldownWatcher;

  let browser: Runner | undefined;
  // Vite prints a build's errors, and the browser keeps the last build that worked.
  watcher.on('event', async ({ code }) => {
    if (code !== 'BUNDLE_END') return;
    if (browser) {
      await browser.reloadAllExtensions();
      return say('Reloaded.');
    }
    browser = await openBrowser();
    browser.registerCleanup(() => process.exit());
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void browser!.exit());
    say('Watching src/ and public/. Close the browser to end.');
  });
});
