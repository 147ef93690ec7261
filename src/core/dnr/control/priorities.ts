/** How many ranks one cell's ordered entries may take. The top one is its hook's. */
export const RANKS = 1000;
const MAX_LABELS = 128;

/** Within one band of compiled rules, from lowest to highest. Each level has RANKS priorities. */
export const LEVEL = {
  /** `*.example.org`; each label of the suffix adds one level. */
  leftWildcard: 0,
  rightWildcard: MAX_LABELS,
  complexWildcard: MAX_LABELS + 1,
  /** Keeps URLs with a port, credentials or a trailing dot from rules that did not foresee them. */
  unusualUrl: MAX_LABELS + 2,
  exactHost: MAX_LABELS + 3,
  doubledSlash: MAX_LABELS + 4,
} as const;

const BAND = (LEVEL.doubledSlash + 1) * RANKS;

/** Every priority that Upshift uses, from lowest to highest. */
export const PRIORITY = {
  listHook: 3,
  httpsOnly: 4,
  /** Spares local hosts and exempt sites from the two above. */
  spared: 5,
  /** The band of the packaged rules. */
  packaged: BAND,
  /** Tries every public page on its own host, whatever a packaged rule says. */
  httpsFirst: 2 * BAND,
  /** Spares the known HTTP hosts from that. The next number hands those that a rule concerns to the hook. */
  knownHttp: 2 * BAND + 1,
  siteList: 2 * BAND + 3,
  /** Keeps all of the above from a page's fetches. */
  fetches: 2 * BAND + 4,
  /** The band of hosts that users' rules, channels or switches change. It replaces the above for them. */
  override: 3 * BAND,
  /** Asks the hook about those of their pages on which HTTPS-first may have a say. */
  overrideHook: 4 * BAND - 1,
  /** HTTPS-only mode while site access is withheld, when Chrome drops every redirect. The next number spares from it. */
  httpsOnlyWithoutAccess: 4 * BAND,
  /** Lets through one URL that the hook has cleared. */
  pass: 4 * BAND + 2,
  /** Ends the loop of a frame, script or image. */
  loopBlock: 4 * BAND + 3,
  portalProbe: 4 * BAND + 4,
  allowance: 4 * BAND + 5,
  excludedSite: 4 * BAND + 6,
  off: 4 * BAND + 7,
  /** Sends a load that has failed on to its next address. */
  tabRedirect: 4 * BAND + 8,
} as const;
