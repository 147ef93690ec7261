import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { text } from 'node:stream/consumers';
import { createSecureContext, type SecureContext, TLSSocket } from 'node:tls';
import { ensure } from '../../src/core/collections.js';
import { type Certified, certify } from '../samples/certified-web.js';

export interface Seen {
  url: string;
  method: string;
  headers: IncomingHttpHeaders;
  body: string;
}

/** Gives true if it has answered. */
export type Responder = (request: Seen, response: ServerResponse) => unknown;

/** How a host's HTTPS can be broken. */
export type Fault = 'refused' | 'not-tls' | 'hangs' | 'bad-certificate';

const PLAIN_PAGE = '<!doctype html><link rel="icon" href="data:,"><title>Loopback</title><p id="loaded">Loopback</p>';

/** The whole internet, on loopback: a proxy that answers for every host by itself and logs what it saw. */
export class Network {
  readonly seen: Seen[] = [];
  readonly responders = new Set<Responder>();
  readonly faults = new Map<string, Fault>();
  /** When a browser first connected to each host's HTTPS. */
  readonly firstTried = new Map<string, number>();
  port = 0;
  /** Signing takes time, and a Chromium that is given the authority's key does not look at a certificate's name. */
  hasOneCertificate = false;
  private readonly proxy = createServer();
  private readonly sockets = new Set<Socket>();

  private readonly contexts = new Map<string, Promise<SecureContext>>();

  /** A browser must trust `authority`, which signs a certificate for each host. */
  private constructor(readonly authority: Certified) {}

  static async start(): Promise<Network> {
    const network = new Network(await certify('Loopback authority', { isAuthority: true }));
    const secure = createServer();
    for (const [server, s] of [
      [network.proxy, ''],
      [secure, 's'],
    ] as const) {
      server.on(
        'request',
        (request: IncomingMessage, response: ServerResponse) => void network.answer(`http${s}`, request, response),
      );
      server.on('upgrade', (request: IncomingMessage, socket: Duplex) => {
        network.log(`ws${s}`, request, '');
        socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
      });
    }
    network.proxy.on('connection', (socket) => {
      network.sockets.add(socket.on('error', () => undefined).on('close', () => network.sockets.delete(socket)));
    });
    network.proxy.on('connect', async ({ url }: IncomingMessage, socket: Socket) => {
      const host = url!.replace(/\.?:\d+$/, '');
      ensure(network.firstTried, host, Date.now);
      const fault = network.faults.get(host) ?? network.faults.get('*');
      if (fault === 'refused') return void socket.end('HTTP/1.1 502 Bad Gateway\r\n\r\n');
      const name = network.hasOneCertificate ? 'any.test' : host;
      const secureContext = await network.contextFor(fault === 'bad-certificate' ? '' : name);
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      if (fault === 'hangs') return void socket.resume();
      // A tunnel carries TLS, or a plain WebSocket.
      socket.once('readable', () => {
        const first = socket.read() as Buffer | null;
        if (!first || fault === 'not-tls') return void socket.end('HTTP/1.1 400 Bad Request\r\n\r\n');
        if (first[0] === 0x16) {
          socket.unshift(first);
          return void secure.emit('connection', new TLSSocket(socket, { isServer: true, secureContext }));
        }
        network.seen.push({
          url: `ws://${url!.replace(/:80$/, '')}${first.toString().split(' ')[1]}`,
          method: 'GET',
          headers: { origin: /^origin: (.*)$/im.exec(first.toString())?.[1] },
          body: '',
        });
        socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
      });
    });
    await once(network.proxy.listen(0, '127.0.0.1'), 'listening');
    network.port = (network.proxy.address() as AddressInfo).port;
    return network;
  }

  /** `*` is every host. Open connections are cut, or the browser would go on using them. */
  breakHttps(host: string, fault: Fault): void {
    this.faults.set(host, fault);
    this.cutConnections();
  }

  cutConnections(): void {
    for (const socket of this.sockets) socket.resetAndDestroy();
  }

  close(): void {
    this.proxy.close();
    this.cutConnections();
  }

  /** Without a host, a certificate that signs itself. */
  private contextFor(host: string): Promise<SecureContext> {
    return ensure(this.contexts, host, async () => {
      if (!host) return createSecureContext(await certify('untrusted.test'));
      const { key, cert } = await certify(host, { issuer: this.authority });
      return createSecureContext({ key, cert: `${cert}\n${this.authority.cert}` });
    });
  }

  private log(scheme: string, { url, method, headers }: IncomingMessage, body: string): Seen {
    const seen = {
      url: url!.startsWith('/') ? `${scheme}://${headers.host}${url}` : url!,
      method: method!,
      headers,
      body,
    };
    this.seen.push(seen);
    return seen;
  }

  private async answer(scheme: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
    const seen = this.log(scheme, request, await text(request).catch(() => ''));
    response.setHeader('cache-control', 'no-store').setHeader('content-type', 'text/html; charset=utf-8');
    if (![...this.responders].some((respond) => respond(seen, response))) response.end(PLAIN_PAGE);
  }
}
