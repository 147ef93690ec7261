import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { extract } from 'tar';
import type { Responder } from '../../scripts/browser/network.js';

/** The whole web of an old page, on loopback: its own files, real libraries, and stand-ins for all else. */

/** The first pattern that matches an address gives the package, and the file in it. Not every old version is on npm. */
const LIBRARIES: [address: RegExp, npmPackage: string, file: string][] = [
  [/jquery[-/]1\.[2-8]\b.*\.js$/, 'jquery@1.8.3', 'tmp/jquery.js'],
  [/jquery(?:-[\w.]+)?(?:\.min)?\.js$/, 'jquery@1.11.1', 'dist/jquery.js'],
  [/d3\.v2/, 'd3@2.10.3', 'd3.v2.js'],
  [/d3\.v3/, 'd3@3.5.17', 'd3.js'],
  [/leaflet-0\..*\.js$/, 'leaflet@0.7.7', 'dist/leaflet-src.js'],
  [/leaflet@1.*\.js$/, 'leaflet@1.9.3', 'dist/leaflet.js'],
  [/leaflet\.css$/, 'leaflet@0.7.7', 'dist/leaflet.css'],
  [/bootstrap(?:\.min)?\.js$/, 'bootstrap@3.3.4', 'dist/js/bootstrap.js'],
  [/bootstrap(?:\.min)?\.css$/, 'bootstrap@3.3.4', 'dist/css/bootstrap.css'],
];

/** What a service's script defines, so that the page's own code fails if that has not run first. */
const SERVICES: [address: RegExp, name: string][] = [
  [/brightcove/, 'brightcove'],
  [/documentup/, 'DocumentUp'],
  [/maps\.google/, 'google'],
  [/mathjax/i, 'MathJax'],
  [/twimg/, 'TWTR'],
  [/urchin/, 'urchinTracker'],
  [/zencdn/, '_V_'],
  [/getclicky/, 'clicky'],
];
const ANYTHING = `(function any() { return new Proxy(function () {}, {
  get: (_, key) => (key === Symbol.toPrimitive ? () => '' : any()), apply: any, construct: any }); })()`;

const TYPES: Record<string, string> = {
  '.css': 'text/css',
  '.htm': 'text/html',
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.svg': 'image/svg+xml',
};

/** Only their files are taken. Nothing of them is installed or run in Node. */
export function fetchLibraries(folder: string): void {
  for (const name of new Set(LIBRARIES.map(([, npmPackage]) => npmPackage))) {
    const file = execFileSync('npm', ['pack', '--silent', name], { cwd: folder, encoding: 'utf8' }).trim();
    const onReadEntry = (entry: { path: string }): string => (entry.path = entry.path.replace(/^[^/]*/, name));
    extract({ file: join(folder, file), cwd: folder, sync: true, onReadEntry });
  }
}

function ownFile(clone: string, { pathname }: URL): string | undefined {
  const path = join(clone, decodeURIComponent(pathname));
  return [path, join(path, 'index.html')].find(
    (one) => one.startsWith(clone) && existsSync(one) && statSync(one).isFile(),
  );
}

function standInFor(address: string): string {
  if (address.includes('realworld')) return 'var addressPoints = [[-37.8, 175.3, "1"]];';
  const name = SERVICES.find(([pattern]) => pattern.test(address))?.[1];
  return name ? `var ${name} = ${ANYTHING};` : '';
}

/** A style that applies, and a script that runs to its end, each leave a mark in their page. */
function markFor(type: string, name: string): string {
  const key = Buffer.from(name).toString('hex');
  if (type === 'text/css') return `\n:root { --style-${key}: 1 }`;
  return type === 'text/javascript'
    ? `\n;self.document?.documentElement.style.setProperty('--script-${key}', '1');`
    : '';
}

export function nameInMark(mark: string): string {
  return mark.replace(
    /^--(\w+)-(.*)/,
    (_, kind: string, key: string) => `${kind} ${Buffer.from(key, 'hex').toString()}`,
  );
}

/** `current` gives the page that is being loaded: its host, and the folder of its clone. */
export function webOf(libraries: string, current: () => { host: string; clone: string }): Responder {
  return ({ url, headers }, response) => {
    const address = new URL(url);
    if (address.hostname === 'links.org') return false;
    const { host, clone } = current();
    const name = address.host + address.pathname;
    const own = address.host === host || address.pathname !== '/' ? ownFile(clone, address) : undefined;
    const library = own ? undefined : LIBRARIES.find(([pattern]) => pattern.test(name));
    const file = library ? join(libraries, library[1], library[2]) : own;
    if (!file && address.host === host) return response.writeHead(404).end();
    // Browsers say what they want by `Accept`, and for a script they take anything.
    const wanted = /^text\/(?:css|html)|^image/.exec(headers.accept ?? '')?.[0] ?? 'text/javascript';
    const type = file ? (TYPES[extname(file)] ?? 'application/octet-stream') : wanted;
    response.writeHead(200, { 'content-type': type, 'access-control-allow-origin': '*' });
    response.write(file ? readFileSync(file) : type === 'text/javascript' ? standInFor(name) : '');
    // Counters choose such a subdomain by the page's scheme.
    return response.end(markFor(type, name.replace(/^(?:ssl|www|sb|b)\./, '')));
  };
}
