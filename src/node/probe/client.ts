import { createHash } from 'node:crypto';
import type { LookupFunction } from 'node:net';
import { pipeline, type Readable } from 'node:stream';
import { checkServerIdentity, createSecureContext, type PeerCertificate, type SecureContext } from 'node:tls';
import { constants, createBrotliDecompress, createUnzip } from 'node:zlib';
import type { Dispatcher } from 'undici';
import { hostOf } from '../../core/host.js';
import type { FaultKind } from '../../core/probe/observation.js';
import { proxyAgent } from '../proxy.js';
import { isPrivateHost, PRIVATE_ADDRESS, publicOnly } from './addresses.js';

export const REQUEST_MS = 10_000;
/** Of a body, after unpacking. */
const MAX_BYTES = 2 << 20;

export interface Answer {
  status: number;
  header(name: string): string;
  /** For a body that is not text, a digest spelt in letters. */
  text: string;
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
  [/^UNABLE_TO_VERIFY_LEAF/, 'certificate-missing-intermediate'],
  [/^(?:CERT_|SELF_SIGNED|UNABLE_TO_|INVALID_CA|INVALID_PURPOSE|PATH_LENGTH)/, 'certificate-untrusted'],
  [/^(?:ERR_SSL|ERR_TLS|EPROTO)/, 'tls-error'],
  [/^ENOTFOUND/, 'no-such-host'],
  // The proxy wants a password or forbids the request, or our own resolver or machine is in trouble.
  [/\(40[37]\)|^(?:EAI_AGAIN|EMFILE|ENFILE|EADDRNOTAVAIL|ENETUNREACH|ENETDOWN|UND_ERR_PRX)/, 'proxy-error'],
  [/\(429\)/, 'throttled'],
  [/^(?:HPE_|Z_|ERR__|UND_ERR_(?:HEADERS_OVERFLOW|RES_))|HTTP\/1\.1 protocol/, 'bad-response'],
];

function faultOf(error: unknown, hasAnswered: boolean, isLate: boolean): FaultKind {
  if (hasAnswered) return isLate ? 'too-slow' : 'bad-response';
  const { code, message } = error as NodeJS.ErrnoException;
  return FAULTS.find(([sign]) => sign.test(`${code} ${message}`))?.[1] ?? 'no-connection';
}

/** Node falls back on a certificate's common name. Browsers do not. */
function checkAsBrowsersDo(host: string, certificate: PeerCertificate): Error | undefined {
  return checkServerIdentity(host, { ...certificate, subject: { ...certificate.subject, CN: '' } });
}

function unpacked(body: Readable, encoding: string): Readable {
  // Servers cut the end off a packed body, and browsers do not mind.
  const unpacker = /^(?:x-)?(?:gzip|deflate)$/i.test(encoding)
    ? createUnzip({ finishFlush: constants.Z_SYNC_FLUSH })
    : /^br$/i.test(encoding) && createBrotliDecompress({ finishFlush: constants.BROTLI_OPERATION_FLUSH });
  return unpacker ? pipeline(body, unpacker, () => undefined) : body;
}

async function readBody(body: Readable, type: string): Promise<Pick<Answer, 'text' | 'isCut'>> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((size += chunk.length) > MAX_BYTES) break;
  }
  const bytes = Buffer.concat(chunks).subarray(0, MAX_BYTES);
  const isText = /^$|^text\/|xml|json|javascript/i.test(type);
  const text = isText
    ? bytes.toString()
    : createHash('sha1')
        .update(bytes)
        .digest('hex')
        .replace(/\d/g, (digit) => 'ghijklmnop'[Number(digit)]!);
  return { text, isCut: size > MAX_BYTES };
}

/** The last request for each host, so that checks which meet on one host take turns. */
const turns = new Map<string, Promise<unknown>>();
let secureContext: SecureContext | undefined;

/** The connections of one check. They are closed with it, so memory does not grow with the hosts. */
export class Client {
  private readonly agent: Dispatcher;

  constructor(private readonly options: ClientOptions) {
    secureContext ??= createSecureContext();
    const tls = { secureContext, rejectUnauthorized: true, checkServerIdentity: checkAsBrowsersDo };
    this.agent = proxyAgent({
      connect: { ...tls, lookup: publicOnly(options.resolve), timeout: REQUEST_MS } as never,
      connections: 1,
    });
  }

  /** One request, with no redirect followed. Never throws. */
  get(url: URL): Promise<Answer | FaultKind> {
    const host = hostOf(url);
    if (isPrivateHost(host)) return Promise.resolve('private-address');
    const turn = (turns.get(host) ?? Promise.resolve()).then(() => this.request(url));
    turns.set(host, turn);
    return turn.finally(() => turns.get(host) === turn && turns.delete(host));
  }

  close(): void {
    this.agent.destroy().catch(() => undefined);
  }

  private async request(url: URL): Promise<Answer | FaultKind> {
    const controller = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    // A request that still waits for its connection does not heed the signal.
    const late = new Promise<never>((_, reject) => (timer = setTimeout(() => reject(new Error('late')), REQUEST_MS)));
    const start = performance.now();
    let hasAnswered = false;
    const read = async (): Promise<Answer> => {
      const headers = {
        'user-agent': this.options.userAgent,
        accept: 'text/html,*/*;q=0.8',
        'accept-encoding': 'gzip, br',
      };
      const { origin, pathname, search } = url;
      const response = await this.agent.request({
        origin,
        path: pathname + search,
        method: 'GET',
        headers,
        signal: controller.signal,
      });
      hasAnswered = true;
      this.options.onTime?.(url.protocol, performance.now() - start);
      const header = (name: string): string => String([response.headers[name] ?? ''].flat()[0]).trim();
      const body = unpacked(
        response.body.on('error', () => undefined),
        header('content-encoding'),
      );
      return { status: response.statusCode, header, ...(await readBody(body, header('content-type'))) };
    };
    try {
      return await Promise.race([read(), late]);
    } catch (error) {
      controller.abort();
      return faultOf(error, hasAnswered, (error as Error).message === 'late');
    } finally {
      clearTimeout(timer);
    }
  }
}
