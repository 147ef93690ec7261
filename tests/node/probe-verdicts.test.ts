import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { certify } from '../../scripts/samples/certified-web.js';
import { seeded } from '../../scripts/samples/random.js';
import { authority, hostList, proberOn } from '../support/prober.js';

const random = seeded(1);
const noise = () =>
  Array.from({ length: 60 }, () =>
    random()
      .toString(36)
      .replace(/[^a-z]/g, ''),
  ).join(' ');
const LINKS = Array.from({ length: 30 }, (_, i) => `<li><a href="/page/${i}">Part</a></li>`).join('');
const html = (title, text, head = '') =>
  `<!doctype html><html><head><title>${title}</title>${head}</head><body><nav><ul>${LINKS}</ul><a href="/logout">Out</a><a href="http://stranger.kinds.test/">Away</a></nav><main><h1>${title}</h1><p>${text}</p></main></body></html>`;
const NGINX =
  '<html><head><title>Welcome to nginx!</title></head><body><h1>Welcome to nginx!</h1><p>Further configuration is required.</p></body></html>';

const pages = (page) => (url, response) =>
  /^\/(?:page\/\d+)?$/.test(url.pathname) ? response.end(page(url)) : response.writeHead(404).end('Not found');
const shop = (head) =>
  pages(({ pathname }) => html(`Shop ${pathname}`, 'We sell bread and cheese from the valley.', head));
const site = shop();
const status =
  (code, headers = {}) =>
  (_, response) =>
    response.writeHead(code, headers).end(`<title>Error</title>`);
const redirect = (to) => (url, response) => response.writeHead(301, { location: to(url) }).end();
const toHttps = redirect(({ href }) => href.replace('http:', 'https:'));
const toHttp = redirect(({ href }) => href.replace('https:', 'http:'));
const front =
  (answer, others = site) =>
  (url, response) =>
    (url.pathname === '/' ? answer : others)(url, response);
const always = (text) => (_, response) => response.end(text);
const withHsts = (answer) => (url, response) =>
  answer(url, response.setHeader('strict-transport-security', 'max-age=31536000'));
const robots = (text) => (url, response) => (url.pathname === '/robots.txt' ? response.end(text) : site(url, response));
const both = (answer) => ({ http: answer, https: answer });
const endless = (_, response) => {
  const more = () => void (response.destroyed || response.write('<p>On and on '.repeat(5000), more));
  more();
};
const drip = (_, response) => {
  const timer = setInterval(() => response.write('.'), 500);
  response.on('close', () => clearInterval(timer));
};
const BOMB = gzipSync(Buffer.alloc(200 << 20, ' '), { level: 1 });

const NAME = '*.kinds.test';
const intermediate = await certify('Test intermediate', { issuer: authority, isAuthority: true });
const stranger = await certify('Another authority', { isAuthority: true });
const issued = (terms = {}, name = NAME) => certify(name, { issuer: authority, ...terms });
const chained = (leaf, issuer) => ({ key: leaf.key, cert: `${leaf.cert}\n${issuer.cert}` });
const valid = await issued();

/** Each kind of site, with its verdict and reason. What it does not say is an ordinary shop with a valid certificate. */
const KINDS = {
  same: ['good pages-match', {}],
  redirects: ['good redirects', { http: toHttps }],
  hsts: ['good hsts', { https: withHsts(site) }],
  'only-https': ['good only-https', { http: (_, response) => response.destroy() }],
  'only-https-by-proxy': ['good only-https', { http: status(502) }],
  'differs-each-load': [
    'good pages-match',
    both(pages(() => html('News', noise(), `<meta name="nonce" content="${random()}">`))),
  ],
  'title-differs-each-load': [
    'good pages-match',
    both(
      pages(() =>
        html(
          noise().slice(0, 20),
          'The same long story as ever, told once more in many plain words, so that all can read along.',
        ),
      ),
    ),
  ],
  'shows-own-address': [
    'good pages-match',
    both(pages(({ href }) => html('Shop', `You are at ${href} at ${Date.now()}`))),
  ],
  'whole-chain': ['good pages-match', { tls: chained(await issued({ issuer: intermediate }), intermediate) }],
  packed: [
    'good pages-match',
    {
      https: (url, response) =>
        site(
          url,
          Object.assign(response, {
            end: (text) =>
              Object.getPrototypeOf(response).end.call(
                response,
                response.headersSent ? text : (response.setHeader('content-encoding', 'gzip'), gzipSync(text)),
              ),
          }),
        ),
    },
  ],
  'upgrades-own-parts': [
    'good pages-match',
    both(
      shop(
        '<meta http-equiv="Content-Security-Policy" content="upgrade-insecure-requests"><script src="http://cdn.test/a.js"></script>',
      ),
    ),
  ],
  'forbids-some-pages': ['good pages-match', both(robots('User-agent: *\nDisallow: /page/'))],

  refused: ['broken no-connection', { tls: 'refused' }],
  silent: ['broken no-connection', { tls: 'silent' }],
  'not-tls': ['broken tls-error', { tls: 'not-tls' }],
  expired: ['broken certificate-expired', { tls: await issued({ days: [-30, -1] }) }],
  early: ['broken certificate-not-yet-valid', { tls: await issued({ days: [5, 30] }) }],
  'wrong-host': ['broken certificate-wrong-host', { tls: await issued({}, 'other.test') }],
  'common-name-only': [
    'broken certificate-wrong-host',
    { tls: await issued({ hasNames: false }, 'common-name-only.kinds.test') },
  ],
  'self-signed': ['broken certificate-self-signed', { tls: await certify(NAME) }],
  untrusted: ['broken certificate-untrusted', { tls: chained(await issued({ issuer: stranger }), stranger) }],
  'no-intermediate': ['broken certificate-missing-intermediate', { tls: await issued({ issuer: intermediate }) }],
  'back-to-http': ['broken back-to-http', { https: toHttp }],
  'back-by-refresh': [
    'broken back-to-http',
    { https: pages(({ host }) => html('Shop /', '', `<meta http-equiv="refresh" content="0; URL=http://${host}/">`)) },
  ],
  'error-500': ['broken error-status', { https: status(500) }],
  'error-403': ['broken error-status', { https: status(403) }],
  'default-page': ['broken another-page', { https: always(NGINX) }],
  'default-page-for-changing-site': [
    'broken another-page',
    { http: pages(() => html('News', noise())), https: always(NGINX) },
  ],
  'another-site': [
    'broken another-page',
    { https: pages(() => '<title>Garage</title><table><tr><td>Tyres, oil, wipers</td></tr></table>') },
  ],
  'front-only': ['broken deeper-pages', { https: front(site, status(404)) }],
  'front-only-with-hsts': ['broken deeper-pages', { https: withHsts(front(site, status(404))) }],
  'front-redirects-only': ['broken deeper-pages', { http: front(toHttps), https: front(site, toHttp) }],
  'redirect-loop': ['broken redirect-loop', { https: redirect(({ href }) => `${href}x`) }],
  'bad-packing': ['broken bad-response', { https: status(200, { 'content-encoding': 'gzip' }) }],

  'both-down': ['unknown both-fail', { http: status(502), tls: 'refused' }],
  'loops-between-schemes': ['unknown both-fail', { http: toHttps, https: toHttp }],
  throttles: ['unknown throttled', both(status(429))],
  'forbids-robots': ['unknown robots', both(robots('User-agent: upshift\nDisallow: /'))],
  'plain-script': ['unknown mixed-content', both(shop('<script src="http://cdn.test/\u001b[31m.js"></script>'))],
  'plain-style': ['unknown mixed-content', both(shop('<link rel="Stylesheet" href="http://cdn.test/a.css">'))],
  'back-by-script': [
    'unknown script-leads-to-http',
    both(shop(`<script>if (location.protocol == 'https:') location.protocol = 'http:'</script>`)),
  ],
  'default-page-with-hsts': ['unknown mixed-evidence', { https: withHsts(always(NGINX)) }],
  'default-page-alone': ['unknown mixed-evidence', { http: status(502), https: always(NGINX) }],
  'catches-all': [
    'unknown mixed-evidence',
    { http: front(always('<title>A</title>Hello'), status(404)), https: always('<title>A</title>Hello') },
  ],
  'to-private-address': ['unknown private-address', { https: redirect(() => 'http://10.1.2.3/admin') }],
  'to-local-name': ['unknown private-address', both(redirect(() => 'http://printer.local/'))],
  endless: ['unknown too-large', both(front(endless))],
  bomb: [
    'unknown mixed-evidence',
    { https: front((_, response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end(BOMB)) },
  ],
  drips: ['unknown too-slow', { https: front(drip) }],
  'deep-markup': ['good pages-match', both(front(always(`<title>Deep</title>${'<div>'.repeat(300_000)}`)))],
};

it('gives each kind of site its verdict, as a polite client', async () => {
  const kindOf = (host) => KINDS[host.split('.')[0]]?.[1] ?? {};
  const [seen, open, overlaps] = [[], new Set(), []];
  const { probe, results } = await proberOn({
    tls: (host) => kindOf(host).tls ?? valid,
    answer(url, response, { headers }) {
      seen.push({ url, agent: headers['user-agent'] });
      if (url.hostname.startsWith('same.') && open.size === open.add(url.hostname).size) overlaps.push(url.href);
      const answer = () => (kindOf(url.hostname)[url.protocol.slice(0, -1)] ?? site)(url, response);
      setTimeout(() => (open.delete(url.hostname), answer()), 2);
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

  expect(overlaps).toEqual([]);
  expect(
    seen.filter(
      ({ url, agent }) => !hosts.includes(url.host) || url.pathname === '/logout' || !agent.startsWith('Upshift/'),
    ),
  ).toEqual([]);
  const pathsOn = (name) =>
    new Set(seen.filter(({ url }) => url.host === `${name}.kinds.test`).map(({ url }) => url.pathname));
  expect(pathsOn('forbids-robots')).toEqual(new Set(['/robots.txt']));
  expect([...pathsOn('forbids-some-pages')].filter((path) => path.startsWith('/page'))).toEqual([]);
  expect([...pathsOn('same')].filter((path) => path.startsWith('/page'))).toHaveLength(10);
  expect(stdout).toMatch(
    /^broken: 22\n[^]* 3 {2}deeper-pages\n[^]*p50 +p95 +p99\n +HTTP( +\d+ ms){3}\n +HTTPS( +\d+ ms){3}\n$/m,
  );
});
