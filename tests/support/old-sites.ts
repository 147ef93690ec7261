import { seeded } from '../../scripts/samples/random.js';

const TYPES = {
  css: 'text/css',
  js: 'text/javascript',
  html: 'text/html',
  json: 'application/json',
  svg: 'image/svg+xml',
};
const CONTENTS = {
  css: 'p { color: green }',
  js: ';',
  html: '<p>A frame',
  json: '{}',
  svg: '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>',
};

/** How an old page refers to a part. `part(ending, content)` gives the `http:` address of a new one, and `own` a relative one. */
const FEATURES = {
  style: (part) => `<link rel="stylesheet" href="${part('css')}">`,
  import: (part) => `<style>@import url("${part('css')}");</style>`,
  'import in a sheet': (part, own) => `<link rel="stylesheet" href="${own('css', `@import "${part('css')}";`)}">`,
  script: (part) => `<script src="${part('js')}"></script>`,
  'written script': (part) => `<script>document.write('<script src="${part('js')}"><\\/script>')</script>`,
  'later script': (part) =>
    `<script>setTimeout(() => document.head.append(Object.assign(document.createElement('script'), { src: '${part('js')}' })), 700)</script>`,
  'script that fetches': (part) => `<script src="${part('js', `fetch('${part('json')}')`)}"></script>`,
  frame: (part) => `<iframe src="${part('html')}"></iframe>`,
  fetch: (part) => `<script>fetch('${part('json')}').catch(() => undefined)</script>`,
  picture: (part) => `<img src="${part('svg')}">`,
};
const FRAMESETS = {
  frameset: (part) => `<frameset cols="*,*"><frame src="${part('html')}"><frame src="${part('html')}"></frameset>`,
  'frameset with styles': (part, own) => `<frameset><frame src="${own('html', FEATURES.style(part))}"></frameset>`,
};

/** Pages as they were written before HTTPS. Each has HTTPS itself, and some use one host that has none. */
export function oldSites(seed, count) {
  const random = seeded(seed);
  const pick = (list) => list[Math.floor(random() * list.length)];
  return Array.from({ length: count }, (_, number) => {
    const [host, plainHost] = [`old-${number}.org`, `plain-only-${number}.org`];
    const hosts = [host, `cdn-${number}.org`, ...(random() < 0.3 ? [plainHost] : [])];
    const files = new Map();
    const file =
      (where) =>
      (ending, content = CONTENTS[ending]) => {
        const path = `/${files.size}.${ending}`;
        const name = where === 'own' ? host : pick(hosts);
        files.set(name + path, { type: TYPES[ending], content });
        return where === 'own' ? path : `http://${name}${path}`;
      };
    const some = () => Array.from({ length: 1 + Math.floor(3 * random()) }, () => pick(Object.keys(FEATURES)));
    const features = random() < 0.15 ? [pick(Object.keys(FRAMESETS))] : some();
    const html = features.map((name) => ({ ...FEATURES, ...FRAMESETS })[name](file('any'), file('own'))).join('\n');
    const parts = [...files.keys()];
    files.set(`${host}/`, { type: TYPES.html, content: `<!doctype html><link rel="icon" href="data:,">${html}` });
    return { host, plainHost, features, files, parts, lacksHttps: parts.some((part) => part.startsWith(plainHost)) };
  });
}

export function serveSites(network, sites) {
  const files = new Map(sites.flatMap((site) => [...site.files]));
  for (const { plainHost } of sites) network.faults.set(plainHost, 'refused');
  network.responders.add(({ url }, response) => {
    const file = files.get(url.replace(/^https?:\/\//, ''));
    return (
      file &&
      response.writeHead(200, { 'content-type': file.type, 'access-control-allow-origin': '*' }).end(file.content)
    );
  });
}

/** What the server saw of a site. It works if its last load has asked for every part. */
export function logOf(network, { host, parts }) {
  const own = network.seen
    .map(({ url }) => url)
    .filter((url) => [`${host}/`, ...parts].includes(url.replace(/^https?:\/\//, '')));
  const isPage = (url) => url.endsWith(`//${host}/`);
  const last = own.slice(own.findLastIndex(isPage));
  const works = own.some(isPage) && parts.every((part) => last.some((url) => url.endsWith(`//${part}`)));
  return { works, loads: own.filter(isPage).length, plaintext: own.filter((url) => url.startsWith('http:')) };
}
