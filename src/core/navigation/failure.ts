/** What a question can be about. `status`: HTTPS gives only errors. `forbidden`: the browser refuses HTTP for the host. */
export const FAILURES = ['connection', 'tls', 'certificate', 'loop', 'hang', 'status', 'forbidden'] as const;
export type Failure = (typeof FAILURES)[number];

export interface NetworkError {
  /**
   * `blocked`: the computer is offline, or something on it stopped the request. `empty`: the server gave an error status
   * and no page. `other`: Upshift does not know the error, which for a page is a failure like any.
   */
  kind: Failure | 'unknown-host' | 'cancelled' | 'blocked' | 'empty' | 'other';
  /** The browser's own code or words. */
  detail: string;
}
export function isFailure(kind: NetworkError['kind']): kind is Failure {
  return (FAILURES as readonly string[]).includes(kind);
}
