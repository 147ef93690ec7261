import { spawnSync } from 'node:child_process';
import { readlinkSync } from 'node:fs';
import { run } from '../support/files.js';

/** With its own processes too, so that all that was started in it ends with it. */
const UNSHARE = [
  ...(process.getuid?.() === 0 ? [] : ['--map-root-user']),
  '--net',
  '--mount',
  '--pid',
  '--fork',
  '--kill-child',
  '--mount-proc',
];
const PATH = `${process.env.PATH}:/usr/sbin:/sbin`;
const CHECK =
  'for program in dnsmasq tinyproxy microsocks Xvfb xdotool; do command -v $program; done; ip link add a type veth; nft list ruleset';

export const HAS_NAMESPACE = spawnSync('unshare', [...UNSHARE, 'sh', '-ec', CHECK], { env: { PATH } }).status === 0;
export const NO_NAMESPACE =
  'it needs a network namespace, with ip, nft, dnsmasq, tinyproxy, microsocks, Xvfb and xdotool';

/** Runs a script in a new network namespace, which has no link to the outside. */
export function inNamespace(script, args) {
  const env = { PATH, UPSHIFT_OUTER_NET: readlinkSync('/proc/self/ns/net') };
  return run('unshare', [...UNSHARE, process.execPath, '--import', 'tsx', script, ...args], { env });
}
