/** What the prober saw. A verdict follows from this alone. */

/** Why an address gave no page, where a browser would have got none either. */
export const BROWSER_FAULTS = [
  'certificate-expired',
  'certificate-not-yet-valid',
  'certificate-wrong-host',
  'certificate-self-signed',
  'certificate-untrusted',
  'no-connection',
  'no-such-host',
  'tls-error',
  'redirect-loop',
  'back-to-http',
  'bad-response',
] as const;

/** Why the prober got no page, where a browser might have. */
type ProberFault =
  // Browsers fetch the missing certificate, or have it already.
  | 'certificate-missing-intermediate'
  | 'no-answer'
  | 'unreadable'
  | 'too-slow'
  | 'private-address'
  | 'robots'
  // Its `robots.txt` answers with a server's error, which forbids every page.
  | 'server-error'
  | 'throttled'
  | 'proxy-error';

export type FaultKind = (typeof BROWSER_FAULTS)[number] | ProberFault;

/** Something that a page loads. */
export interface Part {
  kind: 'script' | 'style' | 'frame' | 'image';
  url: string;
}

/** What is kept of a body. */
export interface Content {
  title: string;
  /** Each element's name and classes, with its parent's name. */
  structure: ReadonlySet<string>;
  words: ReadonlySet<string>;
  /** Of the whole text, unless it is HTML. */
  checksum?: number;
  links: string[];
  parts: Part[];
  /** An `http:` or `ws:` address that a browser would refuse to use from a secure page. */
  plainPart?: string | undefined;
  /** Where a refresh, or a script that does nothing else, soon sends the browser. */
  onward?: string | undefined;
  /** Whether a script seems to send the browser to HTTP. */
  scriptLeaves: boolean;
  /** Set if it seems to stand in front of the real page. */
  standsIn?: 'challenge' | 'script-leads-on' | undefined;
}

export interface Page extends Content {
  status: number;
  type: string;
  /** Whether the body was longer than the prober reads. */
  isCut: boolean;
}

/** One address, followed as far as a browser would go by itself. */
export type Visit = {
  /** Every address that was asked for, from the first on. */
  chain: string[];
  /** Whether the first answer asked for HTTPS from now on. */
  hsts: boolean;
  /** Whether the first host has shown a valid certificate. */
  isCertified: boolean;
  /** Whether the site led back to an `http:` address, which was then upgraded. */
  isUpgradedAgain: boolean;
} & ({ page: Page; fault?: undefined } | { page?: undefined; fault: FaultKind });

/** What a browser gets for an `http:` address: as it is, and with the upgrade. */
export interface Pair {
  http: Visit;
  https: Visit;
  /** The `http:` address once more, to learn what changes anyway. */
  again?: Visit | undefined;
}

export interface PartPair extends Pair {
  kind: Part['kind'];
  /** False if only the secure page names it. */
  isOnBothPages: boolean;
}

export interface Observation {
  /** The front page, or the first of a ruleset's test URLs that works. */
  front: Pair;
  /** A ruleset's other test URLs, and links of the front page. */
  deeper: Pair[];
  /** The parts of all those pages, as far as the upgrade changes their address. */
  parts: PartPair[];
  /** A page that should not exist. */
  missing?: Pair | undefined;
}
