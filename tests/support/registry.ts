import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import lock from '../../package-lock.json';
import { folderWith, npm } from './files.js';
import { loopbackServer } from './server.js';

function describePackage(name, address) {
  const versions = Object.entries(lock.packages)
    .filter(([path]) => path.split('node_modules/').at(-1) === name)
    .map(([, { integrity, ...entry }]) => {
      const digest = Buffer.from(integrity.replace('sha512-', ''), 'base64').toString('hex');
      return [entry.version, { ...entry, name, dist: { integrity, tarball: `${address}/cached/${digest}.tgz` } }];
    });
  return { name, 'dist-tags': {}, versions: Object.fromEntries(versions) };
}

/**
 * The environment in which npm uses a loopback registry. That serves the packages of the lock file
 * from npm's cache, where installing this project has put them.
 */
export async function loopbackRegistry() {
  const cache = (await npm(['config', 'get', 'cache'])).stdout.trim();
  const address = await loopbackServer(({ url }, response) => {
    const digest = /^\/cached\/(\w\w)(\w\w)(\w+)\.tgz$/.exec(url)?.slice(1);
    if (!digest) return response.end(JSON.stringify(describePackage(decodeURIComponent(url.slice(1)), address)));
    createReadStream(join(cache, '_cacache/content-v2/sha512', ...digest))
      .on('error', () => response.writeHead(404).end())
      .pipe(response);
  });
  return {
    npm_config_registry: address,
    npm_config_cache: folderWith(),
    npm_config_noproxy: '127.0.0.1',
    npm_config_audit: 'false',
  };
}
