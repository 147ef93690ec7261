/** Sites that nobody wrote down. Nothing here says what a verdict should be: a browser is asked for that. */
import { certify } from '../../../scripts/samples/certified-web.js';
import { seeded } from '../../../scripts/samples/random.js';
import { inWindows1251, isRobot, valid, WEAK_CIPHER } from './prober.js';

const selfSigned = await certify('*.kinds.test');
const REFRESHES = ['0; url=…', '0;  URL=…', "0; url='…'", '0; …', '0,url = …'];
const TEXTS = {
  latin: ['We sell bread and cheese from the valley every morning', 'Tyres oil wipers are changed while you wait here'],
  cyrillic: ['Свежий хлеб и сыр из долины каждое утро', 'Ремонт машин шины масло пока вы ждете'],
};

/** The ways in which a site's HTTPS differs from its HTTP. Whether one does harm depends on the rest of the site. */
const FAULTS = `refused self-signed weak-cipher default-site other-text other-year no-home no-static script-is-html
  old-script no-import redirect-back refresh-back header-back no-deeper error`.split(/\s+/);
const QUIRKS = ['large-header', 'cookie', 'hsts', 'noscript', 'changing', 'token', 'dead-script'];
const HOSTILE = ['403', 'rate-limit', 'challenge', 'robots-500'];

function traitsFrom(random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const sometimes = (share, items) => (random() < share ? pick(items) : undefined);
  return {
    entry: pick([
      'direct',
      'direct',
      'redirect',
      'raw-redirect',
      'absolute-redirect',
      'refresh',
      'header',
      'script',
      'frameset',
    ]),
    onHttp: sometimes(0.35, [
      'redirects',
      'redirects',
      'redirects',
      'redirects',
      'front-redirects',
      'front-redirects',
      'down',
    ]),
    alphabet: pick(['latin', 'latin', 'cyrillic']),
    hasCharsetHeader: random() < 0.5,
    refresh: pick(REFRESHES),
    cdn: sometimes(0.5, ['//cdn', '//cdn', '//cdn', 'https://cdn', 'https://cdn', 'http://cdn', '//plain-cdn']),
    socket: sometimes(0.12, ['"ws://"', '(location.protocol == "https:" ? "wss://" : "ws://")']),
    quirks: QUIRKS.filter(() => random() < 0.25),
    hostile: sometimes(0.08, HOSTILE),
    faults: [sometimes(0.45, FAULTS), sometimes(0.08, FAULTS)],
    hasSecondPage: random() < 0.35,
    requests: 0,
  };
}

function contentPage(site, url, has) {
  const { alphabet, quirks, cdn, refresh } = site;
  const head = [
    !site.hasCharsetHeader && alphabet === 'cyrillic' && '<meta charset="windows-1251">',
    `<title>Fair ${has('other-year') ? 2019 : 2026}</title><link rel="icon" href="data:,">`,
    has('refresh-back') &&
      `<meta http-equiv="refresh" content="${refresh.replace('…', `http://${url.host}${url.pathname}`)}">`,
    quirks.includes('noscript') &&
      `<noscript><meta http-equiv="refresh" content="0; url=http://${url.host}/"></noscript>`,
    `<link rel="stylesheet" href="/static/main.css"><script src="/app.js${quirks.includes('token') ? `?t=${site.requests}` : ''}"></script>`,
    quirks.includes('dead-script') && '<script src="/gone.js"></script>',
    cdn && `<script src="${cdn}.kinds.test/a.js"></script>`,
  ];
  const news = quirks.includes('changing') ? `<aside>Visitor ${site.requests}</aside>` : '';
  const text = `<!doctype html>${head.filter(Boolean).join('')}<nav>${site.hasSecondPage ? '<a href="/page/1">More</a>' : ''}</nav>
    <main><p>${TEXTS[alphabet][Number(has('other-text'))]}</p></main>${news}`;
  return alphabet === 'cyrillic' ? inWindows1251(text) : text;
}

function entryAnswer({ entry, refresh }, url, send) {
  const onward = refresh.replace('…', '/home');
  const locations = {
    redirect: '/home',
    'raw-redirect': Buffer.from('/höme').toString('latin1'),
    'absolute-redirect': `http://${url.host}/home`,
  };
  if (entry in locations) return send(302, '', { location: locations[entry] });
  if (entry === 'header') return send(200, '<p>One moment', { refresh: onward });
  if (entry === 'refresh') return send(200, `<meta http-equiv="refresh" content="${onward}">`);
  return send(
    200,
    entry === 'script'
      ? '<script>location.replace("/home")</script>'
      : '<title>Fair</title><frameset><frame src="/home"></frameset>',
  );
}

function partAnswer(site, path, has, send) {
  const typed = (type, body) => send(200, body, { 'content-type': type });
  if (path.startsWith('/static/') && has('no-static')) return send(404, 'Not found');
  if (path === '/static/main.css') return typed('text/css', '@import "/theme/colours.css"; body { margin: 3px }');
  if (path === '/theme/colours.css' && !has('no-import')) return typed('text/css', 'body { color: teal }');
  if (path !== '/app.js') return send(404, 'Not found');
  if (has('script-is-html')) return send(200, '<title>Fair</title>');
  const socket = site.socket ? `new WebSocket(${site.socket} + location.host);` : '';
  return typed('text/javascript', `${socket} document.documentElement.dataset.app = ${has('old-script') ? 1 : 2};`);
}

function answer(site, url, response, request) {
  const { pathname: path, href } = url;
  const isSecure = url.protocol === 'https:';
  const has = (fault) => isSecure && site.faults.includes(fault);
  const hasQuirk = (quirk) => isSecure && site.quirks.includes(quirk);
  const refuses = (way) => site.hostile === way && isRobot(request);
  const charset = site.hasCharsetHeader && site.alphabet === 'cyrillic' ? '; charset=windows-1251' : '';
  const send = (status, body, headers) =>
    response.writeHead(status, { 'content-type': `text/html${charset}`, ...headers }).end(body);
  site.requests++;

  if (!isSecure && site.onHttp === 'down') return send(502, 'Bad gateway');
  if (!isSecure && (site.onHttp === 'redirects' || (site.onHttp && path === '/')))
    return send(301, '', { location: href.replace('http', 'https') });
  if (hasQuirk('large-header')) response.setHeader('x-policy', 'a'.repeat(18_000));
  if (hasQuirk('hsts')) response.setHeader('strict-transport-security', 'max-age=600');
  if (path === '/robots.txt') return send(site.hostile === 'robots-500' ? 500 : 404, 'None');
  if (refuses('challenge')) return send(200, '<title>Just a moment</title>');
  if (isSecure && (refuses('403') || (refuses('rate-limit') && site.requests > 6)))
    return send(refuses('403') ? 403 : 503, 'No');
  if (has('default-site')) return send(200, '<title>It works</title><h1>This server has no site yet</h1>');
  if (has('error')) return send(500, 'Error');
  if (has('redirect-back')) return send(301, '', { location: href.replace('https', 'http') });
  if (hasQuirk('cookie') && !request.headers.cookie)
    return send(302, '', { location: path, 'set-cookie': 'seen=1; Path=/' });
  if (path === '/' && site.entry !== 'direct') return entryAnswer(site, url, send);
  if (!['/', '/home', '/h%C3%B6me', '/page/1'].includes(path)) return partAnswer(site, path, has, send);
  if (path === '/page/1' ? has('no-deeper') : path !== '/' && has('no-home')) return send(404, 'Not found');
  return send(
    200,
    contentPage(site, url, has),
    has('header-back') && { refresh: site.refresh.replace('…', href.replace('https', 'http')) },
  );
}

/** Gives each host's traits, and the web that serves them beside `others`. */
export function generateSites(count, seed, others) {
  const random = seeded(seed);
  const sites = new Map(Array.from({ length: count }, (_, i) => [`s${i}.kinds.test`, traitsFrom(random)]));
  const ways = { refused: 'refused', 'self-signed': selfSigned, 'weak-cipher': { ...valid, ...WEAK_CIPHER } };
  const web = {
    tls: (host) =>
      sites.has(host) ? (ways[sites.get(host).faults.find((fault) => fault in ways)] ?? valid) : others.tls(host),
    answer: (url, ...more) =>
      sites.has(url.host) ? answer(sites.get(url.host), url, ...more) : others.answer(url, ...more),
  };
  return { sites, web };
}
