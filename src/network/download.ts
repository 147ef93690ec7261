import { messageOf, printable, UpshiftError } from '../core/errors.js';
import { LimitedBytes } from '../core/limited-bytes.js';

export interface DownloadOptions {
  maxBytes: number;
  /** How long the server may stay silent. */
  stallSeconds: number;
  onProgress?: ((bytes: number) => void) | undefined;
  through?: typeof fetch;
}

/** A failure that another try may not meet. */
export class PassingFault extends UpshiftError {}

/** A server that sends a byte now and then is never silent for long. */
const MAX_SECONDS = 600;

async function readBody(response: Response, maxBytes: number, onChunk: (total: number) => void): Promise<Uint8Array> {
  const body = new LimitedBytes('the download', maxBytes);
  const reader = response.body?.getReader();
  for (let part = await reader?.read(); part?.value; part = await reader?.read()) {
    body.add(part.value);
    onChunk(body.size);
  }
  return body.joined();
}

/** Fetches a file without cookies, referrer or cache. Undefined if the server says that it has none. */
export async function download(
  url: string,
  { maxBytes, stallSeconds, onProgress, through = fetch }: DownloadOptions,
): Promise<Uint8Array | undefined> {
  const controller = new AbortController();
  const abortIn = (seconds: number, reason: string): ReturnType<typeof setTimeout> =>
    setTimeout(() => controller.abort(new PassingFault(reason, { file: url })), 1000 * seconds);
  const watch = (): ReturnType<typeof setTimeout> =>
    abortIn(stallSeconds, `the server sent nothing for ${stallSeconds} seconds`);
  const deadline = abortIn(MAX_SECONDS, `the download took more than ${MAX_SECONDS} seconds`);
  let stall = watch();
  let started = false;
  try {
    const init = {
      credentials: 'omit',
      cache: 'no-store',
      referrerPolicy: 'no-referrer',
      signal: controller.signal,
    } as const;
    const response = await through(url, init);
    // Object stores answer 403 for a file that does not exist.
    if (response.status === 404 || response.status === 403) return undefined;
    const Fault = response.status >= 500 || response.status === 429 ? PassingFault : UpshiftError;
    if (!response.ok) throw new Fault(`the server answered ${response.status}`, { file: url });
    started = true;
    return await readBody(response, maxBytes, (total) => {
      clearTimeout(stall);
      stall = watch();
      onProgress?.(total);
    });
  } catch (thrown) {
    const error: unknown = controller.signal.reason ?? thrown;
    if (error instanceof PassingFault) throw error;
    if (error instanceof UpshiftError) throw new UpshiftError(error.reason, { file: url });
    const detail = printable(messageOf((error as Error).cause ?? error));
    throw new PassingFault(`${started ? 'the download was cut short' : 'cannot be reached'} (${detail})`, {
      file: url,
    });
  } finally {
    clearTimeout(stall);
    clearTimeout(deadline);
    controller.abort();
  }
}
