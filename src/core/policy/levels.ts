import { isWithin } from '../host.js';

/*
 * The levels, and all that each one spares besides the allowances.
 *
 *                                          known     all            strict
 *   hosts that a rule or the list knows    upgraded  upgraded       upgraded
 *   other pages, by GET                    spared    upgraded       upgraded
 *   other forms, parts and ports           spared    spared         upgraded
 *   known HTTP hosts                       spared    spared         upgraded
 *   IP addresses and other endings         spared    spared         upgraded    such as 203.0.113.7 and printer.lan
 *   ROUTER_DOMAINS                         spared    spared         upgraded
 *   isLocalHost                            spared    spared         spared
 *   isPortalProbe, even against a rule     spared    spared         spared
 */
export const LEVELS = ['known', 'all', 'strict'] as const;
export type Level = (typeof LEVELS)[number];

/** A Wi-Fi sign-in page opens only for a plain page load. These hosts, with their subdomains, are there to get one. */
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

/** The very addresses that systems ask for. Only these are spared as a part of a page too. */
export const PROBES = [
  ...PROBE_PREFIXES,
  'http://captive.apple.com/hotspot-detect.html',
  'http://connectivitycheck.gstatic.com/generate_204',
  'http://detectportal.firefox.com/canonical.html',
  'http://detectportal.firefox.com/success.txt',
  'http://www.msftconnecttest.com/connecttest.txt',
];

export const PROBE_HOSTS = [...PROBE_DOMAINS, ...PROBE_PREFIXES.map((prefix) => prefix.split('/')[2]!)];

export function isPortalProbe(href: string, host: string, isPage: boolean): boolean {
  if (!isPage) return PROBES.includes(href);
  return (
    PROBE_DOMAINS.some((domain) => isWithin(host, domain)) || PROBE_PREFIXES.some((prefix) => href.startsWith(prefix))
  );
}
