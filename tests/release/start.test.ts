import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { findBrowser } from '../../scripts/browser/find.js';
import { CRUX_FOLDER, DATA, EFF_RULES } from '../../scripts/samples/real-data.js';
import { folderWith, script } from '../support/files.js';
import { loopbackServer } from '../support/server.js';

const start = (env) =>
  script('start', [folderWith()], {
    env: {
      DISPLAY: '',
      WAYLAND_DISPLAY: '',
      XDG_CACHE_HOME: folderWith(),
      UPSHIFT_CHROMIUM: findBrowser('chromium'),
      ...env,
    },
  });
const SHOWN =
  /which no rule knows.*\n +without Upshift +http:.*\n +with Upshift +https:[^]*Load unpacked[^]*Load Temporary Add-on/;

describe.skipIf(process.platform !== 'linux')('npm start without a display', () => {
  it('says what the build lacks if nothing can be downloaded, and shows an upgrade', async () => {
    const { status, stdout, stderr } = await start();
    expect(stderr).toMatch(
      /The download failed.*\n.*starter set[^]*The download failed.*\n.*without the site list.*UPSHIFT_SITES/,
    );
    expect([status, stdout]).toEqual([0, expect.stringMatching(SHOWN)]);
  });

  it('tries to replace a cached list of version 1, and goes on with it', async () => {
    const { status, stderr } = await start({
      XDG_CACHE_HOME: folderWith({ 'upshift/sites.bin': readFileSync('tests/formats/sites-1.bin') }),
    });
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(/Downloading the site list[^]*older list[^]*site list in .*sites\.bin/),
    ]);
  });

  it.skipIf(!DATA)('downloads the rules and the list, and also loads a known HTTP site with no question', async () => {
    const mirror = await loopbackServer(({ url }, response) =>
      response.end(readFileSync(url === '/rules' ? EFF_RULES : join(CRUX_FOLDER, url))),
    );
    const { status, stdout } = await start({ UPSHIFT_RULES_URL: `${mirror}/rules`, UPSHIFT_SITES_URL: mirror });
    expect(stdout).toMatch(/known to be on HTTP.*\n +http:/);
    expect([status, stdout]).toEqual([0, expect.stringMatching(SHOWN)]);
  });
});
