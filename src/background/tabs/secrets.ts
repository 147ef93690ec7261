import type { LoadSecrets } from '../../contract/commands.js';
import { withoutCredentials } from '../../core/navigation/addresses.js';
import { fieldsIn, type RequestBody } from './form-fields.js';
import type { RequestFacts } from '../browsers/requests.js';

/** How long they wait for a warning page that is on its way. */
const HANDOVER_MS = 10_000;

/**
 * What a person typed for a tab's page load: a form's fields, or a password in the address. It is in no storage and no
 * address of ours. It goes when the load ends, or is handed once to the load's warning page and goes with that.
 */
export class Secrets {
  private readonly byTab = new Map<number, LoadSecrets & { requestId: string }>();

  keep({ tabId, requestId, url }: RequestFacts, body: RequestBody | undefined): void {
    const earlier = this.byTab.get(tabId);
    const typed = body ? fieldsIn(body) : [];
    // After a redirect, a browser may not tell of the form again.
    const fields = typed.length === 0 && earlier?.requestId === requestId ? earlier.fields : typed;
    const address = url === withoutCredentials(url) ? undefined : url;
    if (fields.length > 0 || address) this.byTab.set(tabId, { requestId, fields, address });
    else this.drop(tabId);
  }

  take(tabId: number): LoadSecrets {
    const { fields = [], address } = this.byTab.get(tabId) ?? {};
    this.drop(tabId);
    return { fields, address };
  }

  /** A warning page that is being reloaded hands them back for that moment. */
  giveBack(tabId: number, secrets: LoadSecrets): void {
    this.byTab.set(tabId, { ...secrets, requestId: '' });
    this.dropUnlessTaken(tabId);
  }

  drop(tabId: number): void {
    this.byTab.delete(tabId);
  }

  dropUnlessTaken(tabId: number): void {
    const held = this.byTab.get(tabId);
    if (held) setTimeout(() => this.byTab.get(tabId) === held && this.drop(tabId), HANDOVER_MS);
  }
}
