import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inject } from 'vitest';
import { folderWith, upshift } from './files.js';

/** A key pair made by the command, once for the whole test run. */
export async function testKeys(name = 'keys') {
  const folder = join(inject('scratch'), name);
  if (!existsSync(folder)) await upshift(['channel', 'keygen', '-o', folder]);
  return { privateFile: join(folder, 'private.pem'), publicFile: join(folder, 'public.jwk') };
}

/** A channel that the command publishes, which a browser reaches through its loopback proxy. */
export async function channelFor(browser, name = 'news') {
  const folder = folderWith();
  const keys = await testKeys();
  const url = `https://${name}.channel.test/`;
  const channel = { folder, faults: {} };
  browser.network.responders.add((request, response) => {
    if (!request.url.startsWith(url)) return false;
    const file = request.url.slice(url.length);
    const content = existsSync(join(folder, file)) ? readFileSync(join(folder, file)) : undefined;
    const fault = Object.keys(channel.faults).find((start) => file.startsWith(start));
    if (fault) channel.faults[fault](response, content);
    else response.writeHead(content ? 200 : 404).end(content);
    return true;
  });
  channel.input = { name, url, key: readFileSync(keys.publicFile, 'utf8'), scope: '' };
  channel.publishFile = async (source, ...flags) => {
    const { status, stderr } = await upshift([
      'channel',
      'publish',
      source,
      '-o',
      folder,
      '--key',
      keys.privateFile,
      ...flags,
    ]);
    if (status !== 0) throw new Error(stderr);
  };
  channel.publish = (text, ...flags) => channel.publishFile(folderWith({ 'rules.txt': text }), ...flags);
  channel.update = async () => {
    const { id } = (await browser.send('options')).channels.find((one) => one.name === name);
    return browser.send('updateChannel', { id });
  };
  return channel;
}
