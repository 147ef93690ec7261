import { Caution, type ProblemHandler, quote } from '../errors.js';
import { VERDICTS } from '../probe/results.js';
import { eachHostCell, type Layout } from './host-table.js';

/** A header that suggests that its column says whether each host's HTTPS works. */
const JUDGES = /\b(?:https|tls|ssl|hsts|cert\w*|secure|valid|verdict|status|result|grade|works|broken|error|ok)\b/i;

const plainly = (cell = ''): string => cell.normalize('NFKC').trim().toLowerCase().replace(/\.$/, '');

/** Visits the hosts of a table that are to be upgraded. If it has the prober's columns, those are the good ones. */
export function eachUpgradedCell(
  text: string,
  layout: Layout,
  { file, onProblem }: { file: string | undefined; onProblem: ProblemHandler },
  visit: (cell: string, line: number) => void,
): void {
  const names = layout.header.map(plainly);
  const [verdict, byRules] = [names.indexOf('verdict'), names.indexOf('byrules')];
  const rows: { cell: string; line: number; verdict: string; isByRules: boolean }[] = [];
  if (verdict >= 0)
    eachHostCell(text, layout, (cell, line, cells) =>
      rows.push({ cell, line, verdict: plainly(cells[verdict]), isByRules: plainly(cells[byRules]) === 'true' }),
    );

  if (!rows.some((row) => (VERDICTS as readonly string[]).includes(row.verdict))) {
    const judging = layout.header.filter((name, i) => i !== layout.column && JUDGES.test(name.replaceAll('_', ' ')));
    const columns = judging.slice(0, 3).map(quote).join(', ');
    if (judging.length > 0)
      onProblem(
        new Caution(
          `every host is upgraded, whatever it has under ${columns}; remove the rows of hosts whose HTTPS does not work`,
          { file },
        ),
      );
    return eachHostCell(text, layout, visit);
  }
  // A spreadsheet may have reordered the rows and reworded their dates, so one `broken` outweighs any `good`.
  const broken = new Set(rows.filter((row) => row.verdict === 'broken').map(({ cell }) => plainly(cell)));
  const good = rows.filter((row) => row.verdict === 'good' && !row.isByRules && !broken.has(plainly(row.cell)));
  for (const { cell, line } of good) visit(cell, line);
  if (good.length < rows.length)
    onProblem(
      new Caution(
        `${rows.length - good.length} of ${rows.length} rows are left out by their verdict; only the prober's own file can withdraw a host`,
        { file },
      ),
    );
}
