import type { LookupFunction } from 'node:net';
import { pipeline, type Readable } from 'node:stream';
import type { PeerCertificate } from 'node:tls';
import { constants, createBrotliDecompress, createUnzip } from 'node:zlib';
import type { Dispatcher } from 'undici';
import { hostOf } from '../../core/host.js';
import type { FaultKind } from '../../core/probe/observation.js';
import { proxyAgent } from '../proxy.js';
import { isPrivateHost, PRIVATE_ADDRESS, publicOnly } from './addresses.js';
import { browserContext, checkAsBrowsersDo } from './tls.js';

const REQUEST_MS = 10_000;
const SITE_MS = 150_000;
/** As many as Chrome takes. */
const MAX_HEADER_BYTES = 256 << 10;
/** Of a body, after unpacking. */
const MAX_BYTES = 2 << 20;

export interface Answer {
  status: number;
  header(name: string): string;
  cookies: string[];
  bytes: Buffer;
  isCut: boolean;
}

export interface ClientOptions {
  userAgent: string;
  /** Is told how long each answer's headers took. */
  onTime?(scheme: string, ms: number): void;
  resolve?: LookupFunction;
}

const FAULTS: [RegExp, FaultKind][] = [
  [new RegExp(PRIVATE_ADDRESS), 'private-address'],
  [/^CERT_HAS_EXPIRED/, 'certificate-expired'],
  [/^CERT_NOT_YET_VALID/, 'certificate-not-yet-valid'],
  [/^(?:ERR_TLS_CERT_ALTNAME|HOSTNAME_MISMATCH)/, 'certificate-wrong-host'],
  [/^DEPTH_ZERO_SELF_SIGNED/, 'certificate-self-signed'],
  [/^UNABLE_TO_(?:VERIFY_LEAF|GET_ISSUER)/, 'certificate-missing-intermediate'],
  [/^(?:CERT_|SELF_SIGNED|UNABLE_TO_|INVALID_CA|INVALID_PURPOSE|PATH_LENGTH)/, 'certificate-untrusted'],
  // Browsers speak HTTP/2, and forgive more than Node's parser.
  [/^(?:HPE_|UND_ERR_(?:HEADERS_OVERFLOW|RES_))|HTTP\/1\.1 protocol|NO_APPLICATION_PROTOCOL/, 'unreadable'],
  [/^(?:ERR_SSL|ERR_TLS|EPROTO)/, 'tls-error'],
  [/^ENOTFOUND/, 'no-such-host'],
  // The proxy wants a password or forbids the request, or our own resolver or machine is in trouble.
  [/\(40[37]\)|^(?:EAI_AGAIN|EMFILE|ENFILE|EADDRNOTAVAIL|ENETUNREACH|ENETDOWN|UND_ERR_PRX)/, 'proxy-error'],
  [/\(429\)/, 'throttled'],
  [/^(?:Z_|ERR__)/, 'bad-response'],
];

/** `hasConnected`: the server has been reached, so it may be only this client that it does not answer. */
function faultOf(error: unknown, hasConnected: boolean): FaultKind {
  const { code, message } = error as NodeJS.ErrnoException;
  const known = FAULTS.find(([sign]) => sign.test(`${code} ${message}`))?.[1];
  if (!hasConnected) return known ?? 'no-connection';
  return message === 'late' ? 'too-slow' : known === undefined || known === 'tls-error' ? 'no-answer' : known;
}

function unpacked(body: Readable, encoding: string): Readable {
  // Servers cut the end off a packed body, and browsers do not mind.
  const unpacker = /^(?:x-)?(?:gzip|deflate)$/i.test(encoding)
    ? createUnzip({ finishFlush: constants.Z_SYNC_FLUSH })
    : /^br$/i.test(encoding) && createBrotliDecompress({ finishFlush: constants.BROTLI_OPERATION_FLUSH });
  return unpacker ? pipeline(body, unpacker, () => undefined) : body;
}

async function readBody(body: Readable): Promise<Pick<Answer, 'bytes' | 'isCut'>> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((size += chunk.length) > MAX_BYTES) break;
  }
  return { bytes: Buffer.concat(chunks).subarray(0, MAX_BYTES), isCut: size > MAX_BYTES };
}

/** The last request for each host, so that checks which meet on one host take turns. */
const turns = new Map<string, Promise<unknown>>();

/** The connections of one check. They are closed with it, so memory does not grow with the hosts. */
export class Client {
  /** The hosts that have shown a valid certificate, and the origins that have answered. */
  readonly certified = new Set<string>();
  private readonly answered = new Set<string>();
  private readonly deadline = Date.now() + SITE_MS;
  private readonly agent: Dispatcher;

  constructor(private readonly options: ClientOptions) {
    const checkServerIdentity = (host: string, certificate: PeerCertificate): Error | undefined => {
      const refusal = checkAsBrowsersDo(host, certificate);
      if (!refusal) this.certified.add(host);
      return refusal;
    };
    const tls = { secureContext: browserContext(), rejectUnauthorized: true, checkServerIdentity };
    this.agent = proxyAgent({
      connect: { ...tls, lookup: publicOnly(options.resolve), timeout: REQUEST_MS } as never,
      connections: 1,
      maxHeaderSize: MAX_HEADER_BYTES,
    });
  }

  /** One request, with no redirect followed. Never throws. */
  get(url: URL, headers: Record<string, string> = {}): Promise<Answer | FaultKind> {
    const host = hostOf(url);
    if (isPrivateHost(host)) return Promise.resolve('private-address');
    const turn = (turns.get(host) ?? Promise.resolve()).then(() => this.request(url, headers));
    turns.set(host, turn);
    return turn.finally(() => turns.get(host) === turn && turns.delete(host));
  }

  close(): void {
    this.agent.destroy().catch(() => undefined);
  }

  private async request(url: URL, more: Record<string, string>): Promise<Answer | FaultKind> {
    if (Date.now() > this.deadline) return 'too-slow';
    const controller = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    // A request that still waits for its connection does not heed the signal.
    const late = new Promise<never>((_, reject) => (timer = setTimeout(() => reject(new Error('late')), REQUEST_MS)));
    const start = performance.now();
    const read = async (): Promise<Answer> => {
      const headers = {
        'user-agent': this.options.userAgent,
        accept: '*/*',
        'accept-encoding': 'gzip, br',
        ...more,
      };
      const { origin, pathname, search } = url;
      const response = await this.agent.request({
        origin,
        path: pathname + search,
        method: 'GET',
        headers,
        signal: controller.signal,
      });
      this.answered.add(origin);
      this.options.onTime?.(url.protocol, performance.now() - start);
      const header = (name: string): string => String([response.headers[name] ?? ''].flat()[0]).trim();
      const body = unpacked(
        response.body.on('error', () => undefined),
        header('content-encoding'),
      );
      const cookies = [response.headers['set-cookie'] ?? []].flat();
      return { status: response.statusCode, header, cookies, ...(await readBody(body)) };
    };
    try {
      return await Promise.race([read(), late]);
    } catch (error) {
      controller.abort();
      const isCertified = url.protocol === 'https:' && this.certified.has(url.hostname);
      return faultOf(error, isCertified || this.answered.has(url.origin));
    } finally {
      clearTimeout(timer);
    }
  }
}
