import { execFileSync, spawn } from 'node:child_process';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { readlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect, createServer as createTcpServer } from 'node:net';
import { networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { createSecureContext, TLSSocket } from 'node:tls';
import { certify } from '../../scripts/samples/certified-web.js';
import { ensure } from '../../src/core/collections.js';
import { until } from '../support/driver.js';

/** Each fault has an address, from a range that is set aside for documentation. */
const FAULTS = [
  'none',
  'refused',
  'reset',
  'bad-certificate',
  'to-http',
  'errors',
  'dropped',
  'slow',
  'dead',
  'sign-in',
];
const addressFor = (fault) => `203.0.113.${FAULTS.indexOf(fault) + 1}`;
const FIRST_PORTAL = 100;
/** Each way. A secure page then takes eight seconds, and a plain one four. */
const SLOW_MS = 2000;

const sh = (command, input = '') =>
  execFileSync('sh', ['-ec', command], { input, stdio: ['pipe', 'inherit', 'inherit'] });
const ignore = () => undefined;

/** A small internet inside this process's network namespace: DNS, servers, a packet filter and two proxies. */
export class Internet {
  seen = [];
  /** By address, such as `https://a.org/b`: functions that answer in place of the usual page. */
  answers = new Map();
  hosts = new Map([['ready.test', addressFor('none')]]);
  contexts = new Map();
  portals = 0;

  constructor(folder) {
    this.folder = folder;
  }

  async start() {
    // It rewrites the packet filter and the resolver, so it must never run on the machine's own network.
    const isAlone =
      Object.keys(networkInterfaces()).length === 0 &&
      readlinkSync('/proc/self/ns/net') !== process.env.UPSHIFT_OUTER_NET;
    if (!isAlone) throw new Error('this is not a network namespace of its own');
    this.authority = await certify('Test authority', { isAuthority: true });
    this.startLinks();
    await this.startServers();
    this.startDaemons();
    // Until it runs, the signal to read its hosts anew would end it.
    await until('dnsmasq', () => lookup('ready.test'));
    return this;
  }

  startLinks() {
    writeFileSync(join(this.folder, 'resolv.conf'), 'nameserver 127.0.0.1\n');
    // A browser is online only if it has a link and a route. Both ends of this one lie inside.
    sh(`ip link set lo up; ip link add near type veth peer name far; ip link set far up; ip link set near up
      ip address add 198.51.100.1/24 dev near; ip route add default dev near; ip route add local 203.0.113.0/24 dev lo
      mount --bind ${join(this.folder, 'resolv.conf')} /etc/resolv.conf`);
    sh(
      'nft -f -',
      `table ip faults {
        set portal { type ipv4_addr; }
        chain filter {
          type filter hook input priority 0;
          ip daddr ${addressFor('dropped')} tcp dport 443 drop
          ip daddr { ${addressFor('refused')}, ${addressFor('sign-in')} } tcp dport 443 reject with tcp reset
          ip daddr ${addressFor('dead')} meta l4proto tcp reject with tcp reset
          ip daddr @portal tcp dport 443 reject with tcp reset
        }
      }\n`,
    );
  }

  async startServers() {
    this.behindPortal = new Set();
    const web = createServer((request, response) => this.answer(request, response));
    const accept = (socket, isSecure, address = socket.localAddress) => {
      if (!isSecure) return void web.emit('connection', Object.assign(socket, { faultAddress: address }));
      if (address === addressFor('reset')) return void socket.once('data', () => socket.resetAndDestroy());
      const SNICallback = (host, done) =>
        this.contextFor(address === addressFor('bad-certificate') ? '' : host).then((context) => done(null, context));
      web.emit(
        'connection',
        Object.assign(new TLSSocket(socket, { isServer: true, SNICallback }).on('error', ignore), {
          faultAddress: address,
        }),
      );
    };
    for (const port of [80, 443]) {
      const far = createTcpServer((socket) => accept(socket.on('error', ignore), port === 443, addressFor('slow')));
      await once(far.listen(0, '127.0.0.1'), 'listening');
      const near = createTcpServer((socket) => {
        socket.on('error', ignore);
        if (socket.localAddress !== addressFor('slow')) return accept(socket, port === 443);
        // This kernel cannot delay packets, so a relay holds back what passes.
        const onward = connect(far.address().port, '127.0.0.1').on('error', ignore);
        for (const [from, to] of [
          [socket, onward],
          [onward, socket],
        ]) {
          from.on('data', (bytes) => setTimeout(() => to.write(bytes), SLOW_MS));
          from.on('close', () => setTimeout(() => to.end(), SLOW_MS));
        }
      });
      await once(near.listen(port, '0.0.0.0'), 'listening');
    }
  }

  startDaemons() {
    const run = (program, ...args) => spawn(program, args, { stdio: 'ignore' });
    this.writeHosts();
    this.dns = run(
      'dnsmasq',
      '--no-daemon',
      '--conf-file=/dev/null',
      '--no-resolv',
      '--no-hosts',
      '--local=/#/',
      `--addn-hosts=${this.hostsFile}`,
      '--listen-address=127.0.0.1',
      '--bind-interfaces',
    );
    writeFileSync(join(this.folder, 'tinyproxy.conf'), 'Port 3128\nListen 127.0.0.1\nMaxClients 200\nTimeout 120\n');
    run('tinyproxy', '-d', '-c', join(this.folder, 'tinyproxy.conf'));
    run('microsocks', '-i', '127.0.0.1', '-p', '1080');
  }

  /** A host's name says how a browser reaches it. */
  get pac() {
    const script = `function FindProxyForURL(url, host) {
      if (/^(www\\.)?proxy-/.test(host)) return 'PROXY 127.0.0.1:3128';
      return /^(www\\.)?socks-/.test(host) ? 'SOCKS5 127.0.0.1:1080' : 'DIRECT';
    }`;
    return `data:application/x-ns-proxy-autoconfig;base64,${btoa(script)}`;
  }

  get hostsFile() {
    return join(this.folder, 'hosts');
  }

  writeHosts() {
    writeFileSync(this.hostsFile, [...this.hosts].map(([host, address]) => `${address} ${host}\n`).join(''));
    this.dns?.kill('SIGHUP');
  }

  addHost(host, fault) {
    if (fault === 'unresolved') return;
    const address = fault === 'portal' ? `203.0.113.${FIRST_PORTAL + this.portals++}` : addressFor(fault);
    this.hosts.set(host, address);
    if (fault === 'portal') {
      this.hosts.set(`login.wifi-${host}`, addressFor('sign-in'));
      this.behindPortal.add(address);
      sh(`nft add element ip faults portal { ${address} }`);
    }
    this.writeHosts();
  }

  signIn(host) {
    this.behindPortal.delete(this.hosts.get(host));
    sh(`nft delete element ip faults portal { ${this.hosts.get(host)} }`);
  }

  contextFor(host) {
    return ensure(this.contexts, host, async () => {
      if (!host) return createSecureContext(await certify('untrusted.test'));
      const { key, cert } = await certify(host, { issuer: this.authority });
      return createSecureContext({ key, cert: `${cert}\n${this.authority.cert}` });
    });
  }

  /** Every page tells the server once it shows. */
  answer({ url: path, headers, socket }, response) {
    const isSecure = socket.encrypted === true;
    const url = `http${isSecure ? 's' : ''}://${headers.host}${path}`;
    const redirect = (location) => response.writeHead(302, { location }).end();
    this.seen.push(url);
    response
      .setHeader('cache-control', 'no-store')
      .setHeader('content-type', 'text/html')
      .setHeader('connection', 'close');
    if (this.answers.has(url)) return this.answers.get(url)(response);
    if (this.behindPortal.has(socket.faultAddress)) return redirect(`http://login.wifi-${headers.host}${path}`);
    if (isSecure && socket.faultAddress === addressFor('to-http')) return redirect(url.replace('https', 'http'));
    if (isSecure && socket.faultAddress === addressFor('errors'))
      return response.writeHead(503).end('<h1>No site here</h1>');
    return response.end(
      `<link rel="icon" href="data:,"><h1>The page</h1><img src="//direct-witness.org${path}?shown=${isSecure}">`,
    );
  }
}
