import { isWithin } from '../host.js';

/** Names for which no public certificate exists, or none is needed. */
export const LOCAL_DOMAINS = ['localhost', 'local', 'home.arpa', 'internal', 'onion'];

/** Patterns for the other local hosts, each small enough for Chrome and valid in its syntax too. */
export const LOCAL_HOST_PATTERNS = [
  String.raw`[^./:@\[]+`,
  String.raw`(?:0|10|127)\.\d+\.\d+\.\d+`,
  String.raw`(?:192\.168|169\.254|172\.(?:1[6-9]|2\d|3[01]))\.\d+\.\d+`,
  String.raw`100\.(?:6[4-9]|[7-9]\d|1[01]\d|12[0-7])\.\d+\.\d+`,
  String.raw`\[(?:::1?|f(?:[cd][\da-f]|e[89ab])[\da-f]:[\da-f:]*)\]`,
];

const LOCAL_HOST = new RegExp(`^(?:${LOCAL_HOST_PATTERNS.join('|')})$`);

/** Whether even the level "Strict" leaves the host alone. */
export function isLocalHost(host: string): boolean {
  return LOCAL_HOST.test(host) || LOCAL_DOMAINS.some((domain) => isWithin(host, domain));
}

/** Public names that routers answer themselves, for their set-up pages. The list is model-written. */
const ROUTER_DOMAINS = [
  'asusrouter.com',
  'easy.box',
  'fritz.box',
  'kabel.box',
  'mafreebox.freebox.fr',
  'melogin.cn',
  'miwifi.com',
  'mwlogin.net',
  'mywifiext.com',
  'mywifiext.net',
  'o2.box',
  'orbilogin.com',
  'orbilogin.net',
  'repeater.asus.com',
  'router.asus.com',
  'routerlogin.com',
  'routerlogin.net',
  'tendawifi.com',
  'tplinkap.net',
  'tplinkdeco.net',
  'tplinklogin.net',
  'tplinkmodem.net',
  'tplinkrepeater.net',
  'tplinkwifi.net',
  'tplogin.cn',
];

/** Names with a public ending that are still no sites of the internet. */
export const NOT_PUBLIC: ReadonlySet<string> = new Set([
  ...LOCAL_DOMAINS.filter((name) => name.includes('.')),
  ...ROUTER_DOMAINS,
]);
