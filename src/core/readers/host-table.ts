import Papa from 'papaparse';
import { UpshiftError } from '../errors.js';
import { COMMENT, hasScheme, isHeader, isSurelyHost } from './list-entry.js';

export const DELIMITERS = [',', ';', '\t', '|'];
const SAMPLE_ROWS = 30;

/** Where a table has its hosts. */
export interface Layout {
  delimiter: string;
  /** Undefined if every cell is a host. */
  column: number | undefined;
  /** Rows of titles and headers before the first host. */
  skip: number;
  /** The last of those rows, if there is one. */
  header: string[];
}

/** A spreadsheet writes these in the place of a value, and they start as a comment does. */
const ERROR_CELL = /^#(?:N\/A|(?:REF|VALUE|NUM|NULL|DIV\/0)!|NAME\?)[,;\t|]/i;

/** Such a column may hold what a site is called, such as "Tea.example", which need not be where it is. */
const TITLE_HEADER = /^(?:(?:web ?)?site[ _-]?)?names?$|^sites?$/i;

const isFilled = (cell: string): boolean => cell.trim() !== '';

export function eachRow(
  text: string,
  delimiter: string,
  visit: (cells: string[], line: number) => boolean | void,
): void {
  let [line, start] = [1, 0];
  Papa.parse<string[]>(text, {
    delimiter,
    newline: '\n',
    // That mode splits the whole text first, so a limit could not stop it early.
    fastMode: false,
    step({ data, meta, errors }, parser) {
      const row = text.slice(start, meta.cursor).trimStart();
      const isComment = COMMENT.test(row) && !ERROR_CELL.test(row);
      if (errors.some(({ code }) => code === 'MissingQuotes'))
        throw new UpshiftError('a quote is never closed', { line });
      if (
        !isComment &&
        data.some(isFilled) &&
        visit(
          data.map((cell) => cell.trim().replace(/^(["'])(.*)\1$/, '$2')),
          line,
        ) === false
      )
        parser.abort();
      for (; start < meta.cursor; start++) if (text[start] === '\n') line++;
    },
  });
}

function layoutWith(text: string, delimiter: string): Layout | undefined {
  const rows: string[][] = [];
  eachRow(text, delimiter, (cells) => rows.push(cells) < SAMPLE_ROWS);
  const skip = rows.findIndex((cells) => cells.some(isSurelyHost));
  const body = rows.slice(skip);
  if (skip < 0 || 2 * body.filter((cells) => cells.length > 1).length <= body.length) return undefined;
  const holdsHosts = (column: number): boolean =>
    2 * body.filter((cells) => isSurelyHost(cells[column] ?? '')).length >= body.length;
  const columns = [...body[0]!.keys()].filter(holdsHosts);
  const header = rows[skip - 1] ?? [];
  const headerOf = (column: number): string => header[column] ?? '';
  const headed = columns.filter((column) => isHeader(headerOf(column)));
  const withUrls = headed.length > 0 ? columns.find((column) => hasScheme(body[0]![column]!)) : undefined;
  const named = headed.find((column) => !TITLE_HEADER.test(headerOf(column))) ?? withUrls ?? headed[0];
  if (named !== undefined || columns.length === 1) return { delimiter, column: named ?? columns[0], skip, header };
  if (body.flat().filter(isFilled).every(isSurelyHost)) return { delimiter, column: undefined, skip, header };
  if (columns.length === 0) return undefined;
  throw new UpshiftError(
    `columns ${columns.map((column) => column + 1).join(' and ')} hold hosts; head the one to use with "domain"`,
  );
}

/** Undefined unless the text is a table, such as a ranked CSV file. */
export function layoutOf(text: string): Layout | undefined {
  for (const delimiter of DELIMITERS) {
    const layout = text.includes(delimiter) ? layoutWith(text, delimiter) : undefined;
    if (layout) return layout;
  }
  return undefined;
}

export function eachHostCell(
  text: string,
  { delimiter, column, skip }: Layout,
  visit: (cell: string, line: number, cells: string[]) => void,
): void {
  let row = 0;
  eachRow(text, delimiter, (cells, line) => {
    if (row++ < skip) return;
    // A row without the column is shown whole, so that its message makes sense.
    for (const cell of column === undefined ? cells : [cells[column] || cells.join(delimiter)])
      if (cell) visit(cell, line, cells);
  });
}
