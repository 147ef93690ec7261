import { gzipSync } from 'node:zlib';
import { certify } from '../../../scripts/samples/certified-web.js';
import { seeded } from '../../../scripts/samples/random.js';
import { authority, inWindows1251, isRobot, valid, WEAK_CIPHER } from './prober.js';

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
  (url, response, request) =>
    (url.pathname === '/' ? answer : others)(url, response, request);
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

/** Answers these paths in their own way, and the rest as `others` does. */
const at =
  (paths, others = site) =>
  (url, response, request) =>
    (paths[url.pathname] ?? others)(url, response, request);
const typed = (type, body) => (_, response) => response.writeHead(200, { 'content-type': type }).end(body);
const script = (text = '') => typed('text/javascript', `${text};document.documentElement.dataset.ran = 'yes';`);
/** An error for every page. A server's error for `robots.txt` would forbid asking for them. */
const failing = (code) => at({ '/robots.txt': status(404) }, status(code));
const withApp = (src, paths) => at(paths, shop(`<script src="${src}"></script>`));
const leadsOn = (stub) => ({
  http: at({ '/': always(stub), '/home': always(html('Home', 'Bread')) }),
  https: at({ '/': always(stub) }),
});
const backBy = (spelling, asHeader = false) => ({
  https: front(({ host }, response) => {
    const value = spelling.replace('…', `http://${host}/`);
    if (asHeader) response.setHeader('refresh', value);
    response.end(
      html(
        'Shop /',
        'We sell bread and cheese from the valley.',
        asHeader ? '' : `<meta http-equiv="refresh" content="${value}">`,
      ),
    );
  }),
});
const russian = (text) =>
  pages(() => inWindows1251(`<meta charset="windows-1251"><title>Главная</title><p>${text}</p>`));
const forRobots = (answer) => (url, response, request) => (isRobot(request) ? answer : site)(url, response);
function rateLimit() {
  let count = 0;
  return forRobots((url, response) => (++count > 4 ? status(503) : site)(url, response));
}
const CHALLENGE = '<title>One moment</title><h1>Checking your browser before you go on</h1>';

const NAME = '*.kinds.test';
const intermediate = await certify('Test intermediate', { issuer: authority, isAuthority: true });
const stranger = await certify('Another authority', { isAuthority: true });
const issued = (terms = {}, name = NAME) => certify(name, { issuer: authority, ...terms });
const chained = (leaf, issuer) => ({ key: leaf.key, cert: `${leaf.cert}\n${issuer.cert}` });

/** Each kind of site, with its verdict and reason. What it does not say is an ordinary shop with a valid certificate. */
export const KINDS = {
  same: ['good pages-match', {}],
  redirects: ['good redirects', { http: toHttps }],
  hsts: ['good hsts', { https: withHsts(site) }],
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

  'own-parts': ['good pages-match', both(withApp('/static/app.js', { '/static/app.js': script() }))],
  'part-on-other-host': ['good pages-match', both(withApp('//cdn.kinds.test/a.js', {}))],
  'part-dead-anyway': ['good pages-match', both(withApp('/gone.js', {}))],
  'leads-on-to-same': ['good pages-match', both(leadsOn('<script>location.replace("/home")</script>').http)],
  'same-russian': ['good pages-match', both(russian('Свежий хлеб и сыр из долины'))],
  'behind-terminator': [
    'good redirects',
    {
      http: toHttps,
      https: at({ '/': redirect(({ host }) => `http://${host}/docs/`), '/docs/': always(html('Docs', 'Read on')) }),
    },
  ],
  'large-header': [
    'good pages-match',
    { https: (url, response) => site(url, response.setHeader('x-policy', 'a'.repeat(18_000))) },
  ],
  'raw-location': [
    'good pages-match',
    {
      http: at({ '/': redirect(() => '/caf%C3%A9'), '/caf%C3%A9': always(html('Cafe', 'Coffee')) }),
      https: at({
        '/': redirect(() => Buffer.from('/café').toString('latin1')),
        '/caf%C3%A9': always(html('Cafe', 'Coffee')),
      }),
    },
  ],
  'refresh-in-noscript': [
    'good pages-match',
    both(
      shop('<noscript><meta http-equiv="refresh" content="0; url=http://refresh-in-noscript.kinds.test/"></noscript>'),
    ),
  ],
  'refresh-much-later': ['good pages-match', both(backBy('600; url=…').https)],
  'wants-cookie': [
    'good pages-match',
    {
      https: front((url, response, { headers }) =>
        headers.cookie
          ? site(url, response)
          : response.writeHead(302, { location: '/', 'set-cookie': 'seen=1; Secure' }).end(),
      ),
    },
  ],
  'redirects-to-404': ['good redirects', { http: toHttps, https: status(404) }],
  'redirects-to-401': ['good redirects', { http: toHttps, https: status(401) }],
  'redirects-to-mixed': [
    'good redirects',
    { http: toHttps, https: shop('<script src="http://cdn.kinds.test/a.js"></script>') },
  ],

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
  'weak-cipher': ['broken tls-error', { tls: { ...valid, ...WEAK_CIPHER } }],
  'back-to-http': ['broken back-to-http', { https: toHttp }],
  'back-by-refresh': [
    'broken back-to-http',
    { https: pages(({ host }) => html('Shop /', '', `<meta http-equiv="refresh" content="0; URL=http://${host}/">`)) },
  ],
  'back-by-spaced-refresh': ['broken back-to-http', backBy('0;  url=…')],
  'back-by-quoted-refresh': ['broken back-to-http', backBy("0; url='…'")],
  'back-by-bare-refresh': ['broken back-to-http', backBy('0; …')],
  'back-by-spaced-header': ['broken back-to-http', backBy('0;  URL = …', true)],
  'back-by-quoted-header': ['broken back-to-http', backBy("0, url='…'", true)],
  'back-by-bare-header': ['broken back-to-http', backBy('0; …', true)],
  'refreshes-to-404': ['broken error-status', leadsOn('<meta http-equiv="refresh" content="0; url=/home">')],
  'script-goes-to-404': ['broken error-status', leadsOn('<script>window.location.replace("/home");</script>')],
  'frames-a-404': ['broken page-parts', leadsOn('<title>Shop</title><frameset><frame src="/home"></frameset>')],
  'static-on-port-80': [
    'broken page-parts',
    { http: withApp('/static/app.js', { '/static/app.js': script() }), https: withApp('/static/app.js', {}) },
  ],
  'script-is-html': [
    'broken page-parts',
    { http: withApp('/app.js', { '/app.js': script() }), https: withApp('/app.js', { '/app.js': always(NGINX) }) },
  ],
  'other-russian': [
    'broken another-page',
    { http: russian('Свежий хлеб и сыр из долины'), https: russian('Ремонт машин шины масло') },
  ],
  'error-500': ['broken error-status', { https: failing(500) }],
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
  'frameset-redirects-only': [
    'broken deeper-pages',
    {
      http: front(toHttps),
      https: at({ '/': always('<frameset><frame src="/menu"></frameset>'), '/menu': always(LINKS) }, status(404)),
    },
  ],
  'redirect-loop': ['broken redirect-loop', { https: redirect(({ href }) => `${href}x`) }],
  'bad-packing': ['broken bad-response', { https: status(200, { 'content-encoding': 'gzip' }) }],

  'only-https': ['unknown http-down', { http: (_, response) => response.destroy() }],
  'only-https-by-proxy': ['unknown http-down', { http: status(502) }],
  'cdn-without-https': ['unknown page-parts', both(withApp('//plain-cdn.kinds.test/a.js', {}))],
  'cdn-forbids-robots': ['unknown robots', both(withApp('//closed-cdn.kinds.test/a.js', {}))],
  'part-on-private-address': ['unknown private-address', both(withApp('//10.1.2.3/a.js', {}))],
  'older-script': [
    'unknown mixed-evidence',
    {
      http: withApp('/app.js', { '/app.js': script('v = 2') }),
      https: withApp('/app.js', { '/app.js': script('v = 1') }),
    },
  ],
  'plain-socket': [
    'unknown mixed-content',
    both(withApp('/app.js', { '/app.js': script('new WebSocket("ws://" + location.host)') })),
  ],
  'script-picks-a-page': ['unknown script-leads-on', leadsOn('<script>var to = "/home"; location.href = to</script>')],
  'other-year': [
    'unknown mixed-evidence',
    { http: pages(() => html('Fair 2026', 'Welcome')), https: pages(() => html('Fair 2019', 'Welcome')) },
  ],
  'challenge-by-header': ['unknown throttled', both(status(202, { 'x-amzn-waf-action': 'challenge' }))],
  'challenge-by-page': ['unknown challenge', both(always(CHALLENGE))],
  'no-intermediate': ['unknown certificate-missing-intermediate', { tls: await issued({ issuer: intermediate }) }],
  'refuses-robots': ['unknown refuses-robots', { https: forRobots(status(403)) }],
  'hangs-up-on-robots': ['unknown no-answer', { https: forRobots((_, response) => response.destroy()) }],
  'limits-rate': ['unknown refuses-robots', { https: rateLimit() }],
  'answers-late': ['unknown too-slow', { https: front((url, response) => setTimeout(site, 11_000, url, response)) }],
  'robots-fails': ['unknown robots', both(at({ '/robots.txt': status(500) }))],
  'robots-as-download': [
    'unknown robots',
    both(at({ '/robots.txt': typed('application/octet-stream', 'User-agent: *\nDisallow: /') })),
  ],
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
  'front-redirects-with-hsts': [
    'unknown mixed-evidence',
    { http: front(toHttps), https: withHsts(front(site, status(404))) },
  ],
  'default-page-alone': ['unknown http-down', { http: status(502), https: always(NGINX) }],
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

/** The hosts from which some of the kinds load a script. */
export const OTHER_HOSTS = {
  cdn: both(at({ '/a.js': script() })),
  'plain-cdn': { http: at({ '/a.js': script() }), tls: 'refused' },
  'closed-cdn': both(at({ '/a.js': script() }, robots('User-agent: *\nDisallow: /'))),
};

const kindOf = (host) => KINDS[host.split('.')[0]]?.[1] ?? OTHER_HOSTS[host.split('.')[0]] ?? {};

export const WEB_OF_KINDS = {
  tls: (host) => kindOf(host).tls ?? valid,
  answer: (url, response, request) => (kindOf(url.hostname)[url.protocol.slice(0, -1)] ?? site)(url, response, request),
};
