import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { certify, serveWeb } from '../scripts/samples/certified-web.js';
import { show } from './measure.js';
import { COMMAND, measured } from './processes.js';

const DELAY_MS = 20;
const CONCURRENCY = '64';
const PAGE = `<!doctype html><title>Shop</title><nav>${[1, 2, 3].map((i) => `<a href="/page/${i}">Part</a>`).join('')}</nav>
  <main>${'<section class="item"><h2>Bread</h2><p>Baked in the valley each morning, and sold by noon.</p></section>'.repeat(40)}</main>`;

const authority = await certify('Benchmark authority', { isAuthority: true });
const certificate = await certify('*.many.test', { issuer: authority });
let requests: [scheme: string, path: string][] = [];
const web = await serveWeb({
  tls: () => certificate,
  answer({ protocol, host, pathname }, response) {
    if (host === 'h0.many.test') requests.push([protocol, pathname]);
    setTimeout(
      () => (/^\/(?:page\/\d)?$/.test(pathname) ? response.end(PAGE) : response.writeHead(404).end('Not found')),
      DELAY_MS,
    );
  },
});
const folder = mkdtempSync(join(tmpdir(), 'upshift-bench-'));
const [hostsFile, authorityFile] = [join(folder, 'hosts.txt'), join(folder, 'ca.pem')];
const proxies = Object.fromEntries(['http_proxy', 'https_proxy'].map((name) => [name, web.address]));
const env = { ...proxies, no_proxy: '', NO_PROXY: '', NODE_EXTRA_CA_CERTS: authorityFile };

async function probe(count: number): ReturnType<typeof measured> {
  writeFileSync(hostsFile, Array.from({ length: count }, (_, i) => `h${i}.many.test`).join('\n'));
  requests = [];
  const run = await measured(
    [COMMAND, 'probe', hostsFile, '-o', join(folder, `${count}.jsonl`), '--concurrency', CONCURRENCY],
    env,
  );
  if (!run.printed.includes(`good: ${count.toLocaleString('en')}\n`)) throw new Error(run.printed);
  return run;
}

try {
  writeFileSync(authorityFile, authority.cert);
  const [small, large] = [await probe(1000), await probe(10_000)];
  console.log(
    `10,000 loopback hosts, ${requests.length} requests each, ${DELAY_MS} ms of delay, ${CONCURRENCY} at once`,
  );
  const bare = await measured(['bench/bare-client.js', hostsFile, JSON.stringify(requests), CONCURRENCY], env);
  const describe = ({ ms, peak }: typeof bare): string =>
    `${Math.round(1e7 / ms)} hosts a second, ${Math.round(peak / 1e6)} MB`;
  show({
    name: 'time against a bare client',
    value: large.ms / bare.ms,
    unit: '×',
    goal: 2,
    note: `${describe(large)}; bare: ${describe(bare)}`,
  });
  show({
    name: 'peak memory against 1,000 hosts',
    value: large.peak / small.peak,
    unit: '×',
    note: `1,000: ${Math.round(small.peak / 1e6)} MB`,
  });
} finally {
  web.close();
  rmSync(folder, { recursive: true });
}
