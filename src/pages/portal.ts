/** Upshift never upgrades it, so a network can answer with its sign-in page. */
export const PORTAL_ADDRESS = 'http://neverssl.com/';
