import { quote, UpshiftError } from '../errors.js';
import { DELIMITERS, eachRow } from '../readers/host-table.js';
import { hasScheme } from '../readers/list-entry.js';
import { Origins, RANKS } from './crux.js';

/** Spreadsheets group the digits of a rank, or write it as 1E+06. */
function rankIn(cell: string): number {
  return /^\d{1,3}(?:[,.'’\s]\d{3})+$/.test(cell)
    ? Number(cell.replace(/\D/g, ''))
    : Number(cell.replace(',', '.') || NaN);
}

/** The report's ranks are 1000, 5000, 10000 and so on, also beyond the million that Upshift reads. */
const isRank = (rank: number): boolean => /^[15]0{3,}$/.test(String(rank));

/** Reads a month of the report as one table, `origin,rank`. Undefined if the text is no table of origins. */
export function readCruxTable(source: string): Origins | undefined {
  const text = source.replace(/^"?sep=."?$/im, '');
  const firstRow = /^.*https?:\/\/.*$/im.exec(text.slice(0, 10_000))?.[0];
  // A comma may also stand within a rank.
  const delimiter = DELIMITERS.findLast((one) => firstRow?.includes(one));
  if (!delimiter) return undefined;

  const origins = new Origins();
  let header: string[] = [];
  let columns: { origin: number; rank: number } | undefined;
  eachRow(text, delimiter, (cells, line) => {
    if (!columns) {
      const origin = cells.findIndex(hasScheme);
      if (origin < 0) return void (header = cells);
      const named = header.findIndex((name) => /rank/i.test(name));
      columns = { origin, rank: named >= 0 ? named : cells.findIndex((cell) => isRank(rankIn(cell))) };
      if (columns.rank < 0) throw new UpshiftError('has no column of ranks; head it with "rank"', { line });
    }
    const [origin, cell] = [cells[columns.origin] ?? '', cells[columns.rank] ?? ''];
    // Joined files repeat their header.
    if (origin === header[columns.origin]) return;
    const rank = rankIn(cell);
    if (!(Number.isInteger(rank) && rank > 0))
      throw new UpshiftError(`${quote(cell)} is not a rank such as 1000`, { line });
    if (rank <= RANKS.at(-1)!) origins.addOne(origin, rank, line);
  });
  if (columns && origins.secure.size + origins.plain.size === 0)
    throw new UpshiftError('has no origin on the default port among the top million, which is all that Upshift reads');
  return origins;
}
