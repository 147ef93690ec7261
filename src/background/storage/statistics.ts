import * as v from 'valibot';
import browser from 'webextension-polyfill';
import { fromBase64, toBase64 } from '../../core/bytes.js';
import { HyperLogLog } from '../../core/filters/hyperloglog.js';
import { countIn, emptyTopK, type TopK } from '../../core/filters/top-k.js';
import { siteOf } from '../../core/registrable-domain.js';
import { Count } from '../../core/schema.js';
import type { StatsView } from '../../contract/views.js';
import { migrateStats } from '../settings/migrations.js';
import { batched } from '../timing.js';

const Stored = v.object({ formatVersion: v.literal(2), total: Count, days: v.record(v.string(), Count) });

/** `YYYY-MM-DD` in local time. */
function dayOf(daysAgo: number): string {
  const now = new Date(Date.now());
  return new Date(Date.UTC(now.getFullYear(), now.getMonth(), now.getDate() - daysAgo)).toISOString().slice(0, 10);
}

/** Totals in fixed space. Only numbers reach the disk: both sketches of the sites are in session storage. */
export class Stats {
  private loading: Promise<void> | undefined;
  private total = 0;
  private days: Record<string, number> = {};
  private sites = new HyperLogLog();
  private top = emptyTopK();
  /** What is stored may be a later release's, or out of reach for now. It is then left as it is, until a reset. */
  private mayOverwrite = false;
  private readonly saveSoon = batched(1000, () => this.save());

  /** They are read on first use: many starts count nothing. */
  loaded(): Promise<void> {
    return (this.loading ??= this.load());
  }

  async count(host: string, count = 1): Promise<void> {
    await this.loaded();
    const site = siteOf(host);
    const today = dayOf(0);
    this.total += count;
    this.days[today] = (this.days[today] ?? 0) + count;
    this.sites.add(site);
    for (let i = 0; i < count; i++) countIn(this.top, site);
    this.saveSoon();
  }

  view(): StatsView {
    return { total: this.total, days: this.lastDays(), sites: this.sites.estimate(), topSites: this.top.top };
  }

  async reset(): Promise<void> {
    await this.loaded();
    this.total = 0;
    this.days = {};
    this.sites = new HyperLogLog();
    this.top = emptyTopK();
    this.mayOverwrite = true;
    return this.save();
  }

  async load(): Promise<void> {
    const [items, { topSites, siteSketch }] = await Promise.all([
      browser.storage.local.get('stats').catch(() => undefined),
      browser.storage.session.get(['topSites', 'siteSketch']),
    ]);
    const stats = migrateStats(items?.stats);
    this.top = typeof topSites === 'string' ? (JSON.parse(topSites) as TopK) : emptyTopK();
    if (typeof siteSketch === 'string') this.sites = new HyperLogLog(fromBase64(siteSketch));
    this.mayOverwrite = items !== undefined && (stats === undefined || v.is(Stored, stats));
    if (!v.is(Stored, stats)) return;
    this.total = stats.total;
    this.days = stats.days;
    if (stats !== items?.stats) await this.write().catch(console.warn);
  }

  private lastDays(): StatsView['days'] {
    return Array.from({ length: 30 }, (_, i) => dayOf(29 - i)).map((day) => [day, this.days[day] ?? 0]);
  }

  private async save(): Promise<void> {
    this.days = Object.fromEntries(this.lastDays());
    // Each start reads all of this storage, and a browser copies a text far faster than thousands of numbers.
    await browser.storage.session.set({
      topSites: JSON.stringify(this.top),
      siteSketch: toBase64(this.sites.registers),
    });
    if (this.mayOverwrite) await this.write();
  }

  private write(): Promise<void> {
    const stats: v.InferOutput<typeof Stored> = { formatVersion: 2, total: this.total, days: this.days };
    return browser.storage.local.set({ stats });
  }
}
