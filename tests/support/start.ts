import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { findBrowser } from '../../scripts/browser/find.js';
import { CRUX_FOLDER, DATA, EFF_RULES } from '../../scripts/samples/real-data.js';
import { filesOf } from '../../src/node/source-files.js';
import { tarOf } from './archive.js';
import { builtOnce, folderWith, script } from './files.js';
import { loopbackServer } from './server.js';

/** Runs `npm start` as it goes without a display. */
export function start(env = {}, folder = folderWith()) {
  const base = {
    DISPLAY: '',
    WAYLAND_DISPLAY: '',
    XDG_CACHE_HOME: folderWith(),
    UPSHIFT_CHROMIUM: findBrowser('chromium'),
  };
  return script('start', [folder], { env: { ...base, ...env } });
}

/** What `npm start` downloads, builds and says with a loopback mirror of the real data. It runs once for all tests. */
export function realStart() {
  return builtOnce('real', async (folder) => {
    // As in an archive of EFF's whole repository.
    const rules = (await filesOf(EFF_RULES)).map((file) => [
      `top/src/chrome/content/rules/${basename(file.path)}`,
      file.read(),
    ]);
    const archive = tarOf([['top/other.xml', '<a/>'], ...rules]);
    const mirror = await loopbackServer(({ url }, response) =>
      response.end(url === '/rules' ? archive : readFileSync(join(CRUX_FOLDER, url))),
    );
    const XDG_CACHE_HOME = join(folder, 'cache');
    return start({ UPSHIFT_RULES_URL: `${mirror}/rules`, UPSHIFT_SITES_URL: mirror, XDG_CACHE_HOME }, folder);
  });
}

/** `npm start` opens a window on other systems. */
export const HAS_REAL_START = Boolean(DATA) && process.platform === 'linux';
