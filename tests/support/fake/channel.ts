import { generateKeyPairSync } from 'node:crypto';
import { bloomRelease, rulesetRelease } from '../../../src/core/channel/publish.js';
import { ruleset } from '../rulesets.js';

export const newKeys = () =>
  generateKeyPairSync('rsa', {
    modulusLength: 2048,
    publicKeyEncoding: { type: 'spki', format: 'pem' },
    privateKeyEncoding: { type: 'pkcs8', format: 'der' },
  });
const keys = newKeys();

/** A channel that a fake browser can fetch. `faults` answer in place of the files whose names start with their key. */
export function channelIn(world, name = 'news') {
  const [url, files] = [`https://${name}.channel.test/`, new Map()];
  const channel = { faults: {}, input: { name, url, key: keys.publicKey, scope: '' } };
  world.servers.push((address) => {
    if (!address.startsWith(url)) return undefined;
    const file = address.slice(url.length);
    const fault = Object.keys(channel.faults).find((start) => file.startsWith(start));
    return fault
      ? channel.faults[fault](files.get(file))
      : new Response(files.get(file), { status: files.has(file) ? 200 : 404 });
  });
  let latest = 1000;
  channel.publish = async (hosts, { privateKey = keys.privateKey, isBloom = false, withdrawn = [] } = {}) => {
    const [rulesets, signer] = [[ruleset(hosts)], { privateKey, timestamp: latest++ }];
    const release = await (isBloom
      ? bloomRelease(rulesets, 1e-6, signer)
      : rulesetRelease(rulesets, signer, withdrawn));
    for (const [file, content] of release) files.set(file, content);
  };
  channel.update = async () => {
    const { id } = (await world.send('options')).channels.find((one) => one.name === name);
    return world.send('updateChannel', { id });
  };
  return channel;
}
