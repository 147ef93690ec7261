import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { CRUX_FOLDER, cruxHosts, DATA, EFF_RULES } from '../../scripts/samples/real-data.js';
import { folderWith, script, upshift } from '../support/files.js';
import { loopbackServer } from '../support/server.js';
import { realStart, start } from '../support/start.js';

const SHOWN =
  /which no rule knows.*\n +without Upshift +http:.*\n +with Upshift +https:[^]*an old page.*\n.*no request.*\n +with Upshift +https:.*menu\.js[^]*Load unpacked[^]*Load Temporary Add-on/;

describe.skipIf(process.platform !== 'linux')('npm start without a display', () => {
  it.skipIf(!DATA)('has a twin that gets the data for tests, and checks it', async () => {
    const mirror = await loopbackServer(({ url }, response) =>
      response.end(readFileSync(url === '/rules' ? EFF_RULES : join(CRUX_FOLDER, url))),
    );
    const folder = folderWith();
    const env = { UPSHIFT_RULES_URL: `${mirror}/rules`, UPSHIFT_SITES_URL: mirror, XDG_CACHE_HOME: folderWith() };
    expect(await script('fetch-test-data', [folder], { env })).toMatchObject({ status: 0 });
    for (const name of ['eff-rules.tar.gz', 'crux-202607/1000000.txt.xz'])
      expect(readFileSync(join(folder, name)).equals(readFileSync(join(DATA, name)))).toBe(true);
  });

  it.skipIf(!DATA)('downloads the rules and the list, and also loads a known HTTP site with no question', async () => {
    const { stdout } = await realStart();
    expect(stdout).toMatch(/known to be on HTTP.*\n +http:/);
    expect(stdout).toMatch(SHOWN);
  });

  it.skipIf(!DATA)(
    'leaves a cache from which the command upgrades all listed hosts in place, and no more HTTP-only ones',
    async () => {
      const env = { XDG_CACHE_HOME: join((await realStart()).folder, 'cache') };
      const { listed, httpOnly } = await cruxHosts();
      expect([listed.length, httpOnly.length]).toEqual([989_188, 6920]);
      const urls = (hosts, scheme) => hosts.map((host) => `${scheme}://${host}/a?b\n`).join('');
      const rewrite = async (hosts, ...args) =>
        (await upshift(['rewrite', ...args], { env, input: urls(hosts, 'http') })).stdout;
      expect((await rewrite(listed)) === urls(listed, 'https')).toBe(true);
      const cache = join(env.XDG_CACHE_HOME, 'upshift');
      const rulesAlone = [
        '--rules',
        join(
          cache,
          readdirSync(cache).find((name) => /^eff-rules.*\.bin$/.test(name)),
        ),
      ];
      expect(await rewrite(httpOnly)).toBe(await rewrite(httpOnly, ...rulesAlone));
      // The encoded copy answers, so the XML is not read again.
      writeFileSync(
        join(
          cache,
          readdirSync(cache).find((name) => name.endsWith('.tar.gz')),
        ),
        'gone',
      );
      const { sites, rulesets } = JSON.parse((await upshift(['stats', '--json'], { env })).stdout);
      expect([sites.bytes < 4e6, sites.httpHosts, rulesets]).toEqual([true, 6920, 23_764]);
    },
  );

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
});
