import type { StatsView } from '../contract/views.js';
import { byId, h } from './dom.js';
import { showDay, showNumber, t } from './text.js';

/** Fills `#today` and `#total`. */
export function showCounts({ total, days }: StatsView): void {
  byId('today').textContent = showNumber(days.at(-1)![1]);
  byId('total').textContent = showNumber(total);
}

/** Fills `#site-count` and `#chart`. */
export function showHistory({ days, sites }: StatsView): void {
  const counts = days.map(([, count]) => count);
  const most = Math.max(...counts);
  byId('site-count').textContent = showNumber(sites);
  const bars = days.map(([day, count]) => {
    const bar = h('span', {
      className: count ? 'used' : '',
      title: `${showDay(Date.parse(`${day}T12:00`))}: ${showNumber(count)}`,
    });
    bar.style.height = `${(100 * count) / (most || 1)}%`;
    return bar;
  });
  byId('chart').replaceChildren(...bars);
  byId('chart').ariaLabel = t(
    'chartLabel',
    counts.reduce((sum, count) => sum + count),
    most,
  );
}
