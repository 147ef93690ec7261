import { expect, it } from 'vitest';
import { KINDS, OTHER_HOSTS, WEB_OF_KINDS } from '../support/prober/kinds.js';
import { hostList, proberOn } from '../support/prober/prober.js';

it('gives each kind of site its verdict, as a polite client', async () => {
  const [seen, open, overlaps] = [[], new Set(), []];
  const { probe, results } = await proberOn({
    tls: WEB_OF_KINDS.tls,
    answer(url, response, request) {
      seen.push({ url, agent: request.headers['user-agent'] });
      if (url.hostname.startsWith('same.') && open.size === open.add(url.hostname).size) overlaps.push(url.href);
      setTimeout(() => (open.delete(url.hostname), WEB_OF_KINDS.answer(url, response, request)), 2);
    },
  });
  const hosts = Object.keys(KINDS).map((name) => `${name}.kinds.test`);
  const local = ['router', 'nas.local', '192.168.1.1', '[::ffff:a00:1]', '198.18.0.1'];
  const { status: exit, stdout, stderr } = await probe([hostList([...hosts, ...local]), '--concurrency', '64']);
  expect([exit, stderr]).toEqual([0, expect.stringMatching(/\d+ of \d+ hosts, [\d.]+ a second, .* left/)]);

  const verdicts = Object.fromEntries(
    results().map(({ host, verdict, reason }) => [host.replace('.kinds.test', ''), `${verdict} ${reason}`]),
  );
  const wanted = [
    ...Object.entries(KINDS).map(([name, [verdict]]) => [name, verdict]),
    ...local.map((host) => [host, 'unknown local-name']),
  ];
  expect(verdicts).toEqual(Object.fromEntries(wanted));

  const allowed = [...hosts, ...Object.keys(OTHER_HOSTS).map((name) => `${name}.kinds.test`)];
  expect(overlaps).toEqual([]);
  expect(
    seen.filter(
      ({ url, agent }) => !allowed.includes(url.host) || url.pathname === '/logout' || !agent.startsWith('Upshift/'),
    ),
  ).toEqual([]);
  const pathsOn = (name) =>
    new Set(seen.filter(({ url }) => url.host === `${name}.kinds.test`).map(({ url }) => url.pathname));
  for (const name of ['forbids-robots', 'robots-fails', 'robots-as-download', 'closed-cdn'])
    expect(pathsOn(name), name).toEqual(new Set(['/robots.txt']));
  expect([...pathsOn('forbids-some-pages')].filter((path) => path.startsWith('/page'))).toEqual([]);
  expect([...pathsOn('same')].filter((path) => path.startsWith('/page'))).toHaveLength(10);
  expect(stdout).toMatch(
    /^broken: 34\n[^]* 4 {2}deeper-pages\n[^]*p50 +p95 +p99\n +HTTP( +\d+ ms){3}\n +HTTPS( +\d+ ms){3}\n$/m,
  );
});
