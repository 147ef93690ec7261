import * as v from 'valibot';
import browser from 'webextension-polyfill';
import { messageOf } from '../../core/errors.js';
import { ScalableBloomFilter, StoredLayers } from '../../core/filters/scalable-bloom.js';
import { conform } from '../../core/schema.js';
import { versionOf } from './migrations.js';
import { WORKED_SITES } from './schema.js';
import type { Store } from './store.js';

const FORMAT = 1;
const WHAT = 'the record of sites that worked';

/** The hosts whose upgraded pages have loaded for this user, if they want that remembered. It decides only a warning's tone. */
export class WorkedSites {
  constructor(private readonly store: Store) {}

  has(host: string): Promise<boolean> {
    return this.store.inTurn(async () => (await this.read())?.has(host) === true);
  }

  add(host: string): Promise<void> {
    return this.store.inTurn(async () => {
      const filter = await this.read();
      if (filter?.add(host))
        await browser.storage.local.set({ [WORKED_SITES]: { formatVersion: FORMAT, layers: filter.stored() } });
    });
  }

  /** Reports damage, if there is any. */
  async check(): Promise<void> {
    await this.store.inTurn(() => this.read());
  }

  /** Undefined if the option is off, or what is stored cannot be read. That is then left as it is. */
  private async read(): Promise<ScalableBloomFilter | undefined> {
    const { state, problems } = this.store;
    problems.delete(WORKED_SITES);
    if (!state.settings.rememberSites) return undefined;
    try {
      const value = (await browser.storage.local.get(WORKED_SITES))[WORKED_SITES];
      if (value === undefined) return new ScalableBloomFilter();
      versionOf(value, FORMAT, WHAT);
      return new ScalableBloomFilter(conform(v.object({ layers: StoredLayers }), value, WHAT).layers);
    } catch (error) {
      problems.set(WORKED_SITES, browser.i18n.getMessage('problemWorkedSites', messageOf(error)));
      return undefined;
    }
  }
}
