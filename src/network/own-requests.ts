import type { Answer } from '../core/navigation/status.js';

/** All the requests that Upshift makes about the user's browsing. None carries cookies, and `docs/privacy.md` lists each. */

const ANONYMOUS = { credentials: 'omit', cache: 'no-store', referrerPolicy: 'no-referrer' } as const;
/** As long as the longest wait that depends on such a request. */
const LONGEST_MS = 20_000;

async function ask(url: string, init: RequestInit): Promise<Response | undefined> {
  const response = await fetch(url, { ...ANONYMOUS, ...init, signal: AbortSignal.timeout(LONGEST_MS) }).catch(
    () => undefined,
  );
  // Only the headers matter.
  void response?.body?.cancel().catch(() => undefined);
  return response;
}

/** Any answer will do. It asks for a small file, as the page itself may be what is slow. */
export async function isAnswering(origin: string): Promise<boolean> {
  return (await ask(`${origin}/favicon.ico`, { method: 'HEAD', redirect: 'manual' })) !== undefined;
}

/** A redirect is not followed, and has the status 0. */
export async function frontPageOf(origin: string): Promise<Answer | undefined> {
  const response = await ask(`${origin}/`, { redirect: 'manual' });
  return response && { status: response.status, header: (name) => response.headers.get(name) };
}

/** Where the front page ends after its redirects, if it ends well. */
export async function endOfFrontPage(origin: string): Promise<string | undefined> {
  const response = await ask(`${origin}/`, { redirect: 'follow' });
  return response && (response.ok || response.status === 401) ? response.url : undefined;
}
