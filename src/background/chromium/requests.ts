import type { RequestFacts } from '../tabs/requests.js';

export type Request = RequestFacts & { initiator?: string | undefined };

/** Upshift's rules, HSTS and Chromium's own upgrading all show as redirects that no server sent. */
export const isInternal = ({ statusLine }: { statusLine: string }): boolean => statusLine.endsWith('Internal Redirect');

export const isFromPlainPage = ({ initiator = 'http:' }: Request): boolean => initiator.startsWith('http:');
