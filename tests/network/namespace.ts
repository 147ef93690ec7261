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
const CHECK = `for program in ip nft dnsmasq tinyproxy microsocks Xvfb xdotool; do
    command -v $program || { echo "$program is missing" >&2; exit 1; }
  done
  ip link add near type veth peer name far
  nft list ruleset`;

const check = spawnSync('unshare', [...UNSHARE, 'sh', '-ec', CHECK], { env: { PATH }, encoding: 'utf8' });
export const HAS_NAMESPACE = check.status === 0;
export const NO_NAMESPACE = `it needs a network namespace: ${check.error?.message ?? check.stderr.trim()}`;

/** Runs a script in a new network namespace, which has no link to the outside. */
export function inNamespace(script, args) {
  const env = { PATH, UPSHIFT_OUTER_NET: readlinkSync('/proc/self/ns/net') };
  return run('unshare', [...UNSHARE, process.execPath, '--import', 'tsx', script, ...args], { env });
}
