// Makes the requests that the prober made for one host, for each host, and only reads the answers.
import { readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import { EnvHttpProxyAgent } from 'undici';

const [hostsFile, requests, concurrency] = process.argv.slice(2);
const hosts = readFileSync(hostsFile, 'utf8').split('\n').values();
const secureContext = createSecureContext();

async function work() {
  for (const host of hosts) {
    const agent = new EnvHttpProxyAgent({ proxyTunnel: false, connections: 1, connect: { secureContext } });
    for (const [scheme, path] of JSON.parse(requests))
      await (await agent.request({ origin: `${scheme}//${host}`, path, method: 'GET' })).body.text();
    await agent.destroy();
  }
}

await Promise.all(Array.from({ length: Number(concurrency) }, work));
