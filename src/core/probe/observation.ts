/** What the prober saw. A verdict follows from this alone. */

export const CERTIFICATE_FAULTS = [
  'certificate-expired',
  'certificate-not-yet-valid',
  'certificate-wrong-host',
  'certificate-self-signed',
  'certificate-missing-intermediate',
  'certificate-untrusted',
] as const;

/** Why an address gave no page. */
export type FaultKind =
  | (typeof CERTIFICATE_FAULTS)[number]
  | 'no-connection'
  | 'no-such-host'
  | 'tls-error'
  | 'redirect-loop'
  | 'bad-response'
  // These say nothing about the site's HTTPS.
  | 'too-slow'
  | 'private-address'
  | 'robots'
  | 'throttled'
  | 'proxy-error';

/** What is kept of a body. */
export interface Content {
  title: string;
  /** Each element's name and classes, with its parent's name. */
  structure: ReadonlySet<string>;
  words: ReadonlySet<string>;
  links: string[];
  /** A script, style or frame that the page loads over HTTP. */
  plainPart?: string | undefined;
  /** Where a `<meta>` refresh leads. */
  refresh?: string | undefined;
  /** Whether a script seems to send the browser to HTTP. */
  scriptLeaves: boolean;
}

export interface Page extends Content {
  status: number;
  type: string;
  /** Whether the body was longer than the prober reads. */
  isCut: boolean;
}

/** One address, followed through its redirects. */
export type Visit = {
  /** Every address on the way, from the first on. */
  chain: string[];
  /** Whether the first answer asked for HTTPS from now on. */
  hsts: boolean;
} & ({ page: Page; fault?: undefined } | { page?: undefined; fault: FaultKind });

/** An `http:` address and what Upshift would make of it. */
export interface Pair {
  http: Visit;
  https: Visit;
  /** The `http:` address once more, to learn what changes anyway. */
  again?: Visit | undefined;
}

export interface Observation {
  /** The front page, or the first address that the rules rewrite. */
  front: Pair;
  /** A ruleset's other test URLs, and links of the front page. */
  deeper: Pair[];
  /** A page that should not exist. */
  missing?: Pair | undefined;
}
