import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { type AddressInfo, connect, isIP, type Socket } from 'node:net';
import { pipeline } from 'node:stream';
import { createSecureContext, type SecureContext, type SecureContextOptions, TLSSocket } from 'node:tls';
import { generate } from 'selfsigned';

export interface Certified {
  key: string;
  cert: string;
}

interface Terms {
  /** Without one, it signs itself. */
  issuer?: Certified | undefined;
  isAuthority?: boolean;
  /** From and to, in days from now. */
  days?: [number, number];
  hasNames?: boolean;
}

export async function certify(
  name: string,
  { issuer, isAuthority = false, days = [-1, 30], hasNames = !isAuthority }: Terms = {},
): Promise<Certified> {
  const [notBeforeDate, notAfterDate] = days.map((count) => new Date(Date.now() + count * 864e5));
  const { private: key, cert } = await generate([{ name: 'commonName', value: name }], {
    ...{ keyType: 'ec', algorithm: 'sha256', notBeforeDate, notAfterDate, ca: issuer },
    extensions: [
      { name: 'basicConstraints', cA: isAuthority },
      ...(hasNames
        ? [
            {
              name: 'subjectAltName' as const,
              altNames: [isIP(name) ? { type: 7 as const, ip: name } : { type: 2 as const, value: name }],
            },
          ]
        : []),
    ],
  });
  return { key, cert };
}

export interface Web {
  /** What to do with a tunnel to a host: speak TLS with this certificate, lead it to this loopback port, or fail. */
  tls(host: string): (Certified & SecureContextOptions) | number | 'refused' | 'not-tls' | 'silent';
  answer(url: URL, response: ServerResponse, request: IncomingMessage): void;
}

/** A loopback proxy that answers for every host, with certificates that a client can check. Gives its address. */
export async function serveWeb(web: Web): Promise<{ address: string; close(): void }> {
  const contexts = new WeakMap<Certified, SecureContext>();
  const sockets = new Set<Socket>();
  const server = createServer((request, response) => {
    const { url, headers } = request;
    web.answer(
      new URL(url!.startsWith('/') ? `https://${headers.host}${url}` : url!),
      response.setHeader('content-type', 'text/html'),
      request,
    );
  });
  server.on('connection', (socket) =>
    sockets.add(socket.on('error', () => undefined).on('close', () => sockets.delete(socket))),
  );
  server.on('connect', ({ url }: IncomingMessage, socket: Socket) => {
    const way = web.tls(url!.replace(/:\d+$/, ''));
    if (way === 'refused') return void socket.end('HTTP/1.1 502 Bad Gateway\r\n\r\n');
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    if (typeof way === 'number') return void pipeline(socket, connect(way, '127.0.0.1'), socket, () => undefined);
    if (way === 'silent') return void socket.resume();
    if (way === 'not-tls') return void socket.once('data', () => socket.end('HTTP/1.1 400 Bad Request\r\n\r\n'));
    if (!contexts.has(way)) contexts.set(way, createSecureContext(way));
    server.emit('connection', new TLSSocket(socket, { isServer: true, secureContext: contexts.get(way) }));
  });
  await once(server.listen({ port: 0, host: '127.0.0.1', backlog: 2000 }), 'listening');
  const close = (): void => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  return { address: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, close };
}
