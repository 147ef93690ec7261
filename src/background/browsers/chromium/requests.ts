/** Upshift's rules, HSTS and Chromium's own upgrading all show as redirects that no server sent. */
export const isInternal = ({ statusLine }: { statusLine: string }): boolean => statusLine.endsWith('Internal Redirect');
