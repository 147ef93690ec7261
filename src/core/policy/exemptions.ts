import { isWithin } from '../host.js';

/** Captive-portal probes must reach the network as plain HTTP. These hosts, with their subdomains, do nothing else. */
export const PROBE_DOMAINS = [
  'captive.apple.com',
  'conncheck.opensuse.org',
  'connect.rom.miui.com',
  'connectivity-check.ubuntu.com',
  'connectivitycheck.android.com',
  'connectivitycheck.grapheneos.network',
  'connectivitycheck.gstatic.com',
  'connectivitycheck.platform.hicloud.com',
  'cp.cloudflare.com',
  'detectportal.brave-http-only.com',
  'detectportal.firefox.com',
  'firefox-portal-detection.com',
  'msftconnecttest.com',
  'msftncsi.com',
  'network-test.debian.org',
  'networkcheck.kde.org',
  'neverssl.com',
  'nmcheck.gnome.org',
  'ping.archlinux.org',
];

/** Probes on hosts that serve other things too. */
export const PROBE_PREFIXES = [
  'http://clients1.google.com/generate_204',
  'http://clients3.google.com/generate_204',
  'http://edge-http.microsoft.com/captiveportal/generate_204',
  'http://fedoraproject.org/static/hotspot.txt',
  'http://play.googleapis.com/generate_204',
  'http://www.apple.com/library/test/success.html',
  'http://www.google.com/gen_204',
  'http://www.google.com/generate_204',
  'http://www.gstatic.com/generate_204',
];

export const PROBE_HOSTS = [...PROBE_DOMAINS, ...PROBE_PREFIXES.map((prefix) => prefix.split('/')[2]!)];

export function isPortalProbe(href: string, host: string): boolean {
  return (
    PROBE_DOMAINS.some((domain) => isWithin(host, domain)) || PROBE_PREFIXES.some((prefix) => href.startsWith(prefix))
  );
}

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

/** Whether HTTPS-only mode leaves the host alone. */
export function isLocalHost(host: string): boolean {
  return LOCAL_HOST.test(host) || LOCAL_DOMAINS.some((domain) => isWithin(host, domain));
}

/** Public names that routers answer themselves, for their set-up pages. The list is model-written. */
export const ROUTER_DOMAINS = [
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
