import { hostIn, type RequestFacts } from './requests.js';

const MAX_HOPS = 6;
/** A page that stands this long before it moves on is refreshing itself. */
const REST_MS = 800;

interface Chain {
  requestId: string;
  /** Upgrades of each host since a person last acted. */
  hops: Map<string, number>;
  completedAt?: number;
}

const frameOf = ({ tabId, frameId }: RequestFacts): string => `${tabId} ${frameId}`;

/** Finds pages and frames whose script sends them back to HTTP. They load without any error, again and again. */
export class Loops {
  private readonly chains = new Map<string, Chain>();

  /** `onSuspicion` is called when a host is upgraded again in a row. From then on, `sent` must be told of loads. */
  constructor(private readonly onSuspicion: () => void) {}

  /** Notes an upgraded load, and says whether it is one hop too many. */
  hop(request: RequestFacts, from: string): boolean {
    const { requestId, timeStamp } = request;
    const chain = this.chains.get(frameOf(request));
    // The browser ends a server's redirects by itself.
    if (chain?.requestId === requestId) return false;
    // A plain page that keeps loading something into its frame is not going back anywhere.
    const isFromSecurePage = !(request.initiator ?? request.originUrl ?? 'http:').startsWith('http:');
    const goesOn = chain && isFromSecurePage && timeStamp - (chain.completedAt ?? timeStamp) < REST_MS;
    const hops = goesOn ? chain.hops : new Map<string, number>();
    const count = (hops.get(hostIn(from)) ?? 0) + 1;
    this.chains.set(frameOf(request), { requestId, hops: hops.set(hostIn(from), count) });
    if (count > 1) this.onSuspicion();
    return count >= MAX_HOPS;
  }

  /** Browsers add `Sec-Fetch-User` to a secure load that a click, a key or the address bar started. */
  sent(request: RequestFacts, headers: { name: string }[] = []): void {
    if (headers.some(({ name }) => name.toLowerCase() === 'sec-fetch-user'))
      this.chains.get(frameOf(request))?.hops.clear();
  }

  completed(request: RequestFacts): void {
    const chain = this.chains.get(frameOf(request));
    if (chain?.requestId === request.requestId) chain.completedAt = request.timeStamp;
  }

  forget(): void {
    this.chains.clear();
  }
}
