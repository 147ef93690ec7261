import { expect, it } from 'vitest';
import { generateSites } from '../support/prober/generated.js';
import { judgeInChromium } from '../support/prober/judge.js';
import { KINDS, WEB_OF_KINDS } from '../support/prober/kinds.js';
import { HAS_NGINX, NGINX_KINDS, startNginx } from '../support/prober/nginx.js';
import { hostList, proberOn } from '../support/prober/prober.js';

/** Has both the prober and Chromium look at each host, and fails on a verdict that the browser contradicts. */
async function checkAgainstChromium(web, hosts, { pathsOf, describe = () => '', judgesAll = true } = {}) {
  const { probe, results, port } = await proberOn(web);
  expect((await probe([hostList(hosts)])).status).toBe(0);
  // No browser can contradict an `unknown`.
  const judged = hosts.filter((host) => judgesAll || results().find((one) => one.host === host).verdict !== 'unknown');
  const findings = await judgeInChromium(judged, port, pathsOf);
  const all = results().map(({ host, verdict, reason }) => ({ host, verdict, reason, finding: findings[host] }));
  const wrong = all.filter(({ verdict, finding }) => verdict === (finding === 'worse' ? 'good' : 'broken'));
  expect(wrong.map((one) => `${Object.values(one).join(' ')} ${describe(one.host)}`)).toEqual([]);
  expect(all).toHaveLength(hosts.length);
  return all;
}

const hostsOf = (names) => names.map((name) => `${name}.kinds.test`);

it('agrees with Chromium on each kind of site', async () => {
  // A browser would wait long for these, or its trust cannot be set up as the kind needs.
  const LEFT_OUT = ['silent', 'endless', 'bomb', 'drips', 'deep-markup', 'whole-chain'];
  const names = Object.keys(KINDS).filter((name) => !LEFT_OUT.includes(name));
  await checkAgainstChromium(WEB_OF_KINDS, hostsOf(names), { judgesAll: false });
});

it('agrees with Chromium on 300 generated sites, and finds most healthy ones good', async ({ annotate }) => {
  const { sites, web } = generateSites(300, Number(process.env.UPSHIFT_TEST_SEED ?? 2026), WEB_OF_KINDS);
  const describe = (host) => JSON.stringify(sites.get(host));
  const pathsOf = (host) => (sites.get(host)?.hasSecondPage ? ['/', '/page/1'] : ['/']);
  const all = await checkAgainstChromium(web, ['same.kinds.test', ...sites.keys()], { describe, pathsOf });
  const count = (finding, verdict) =>
    all.filter((one) => one.finding === finding && (verdict ?? one.verdict) === one.verdict).length;
  await annotate(
    `healthy: ${count('healthy')}, good: ${count('healthy', 'good')}; worse off: ${count('worse')}, broken: ${count('worse', 'broken')}`,
  );
  expect(Math.min(count('healthy'), count('worse'))).toBeGreaterThan(60);
  expect(count('healthy', 'good') / count('healthy')).toBeGreaterThanOrEqual(0.85);
});

it('agrees with Chromium on sites that a real nginx serves', async ({ skip }) => {
  skip(!HAS_NGINX, 'it needs nginx');
  const all = await checkAgainstChromium(await startNginx(), hostsOf(Object.keys(NGINX_KINDS)), {
    pathsOf: () => ['/', '/docs'],
  });
  expect(Object.fromEntries(all.map(({ host, verdict }) => [host.split('.')[0], verdict]))).toEqual(
    Object.fromEntries(Object.entries(NGINX_KINDS).map(([name, [verdict]]) => [name, verdict])),
  );
});
