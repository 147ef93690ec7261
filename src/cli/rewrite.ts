import { isUtf8 } from 'node:buffer';
import { once } from 'node:events';
import type { Command } from 'commander';
import { withScheme } from './arguments.js';
import type { Engine } from '../core/sources/rewriter.js';
import { printable, UpshiftError } from '../core/errors.js';
import { LIMITS, tooLarge } from '../core/limits.js';
import { lineBatches } from './lines.js';
import { print, say } from './output.js';
import { engineFor, levelOption, type RulesOptions, withRules } from './rules.js';

function complain(place: string, error: UpshiftError): void {
  say(`${place}: ${error.reason}`);
  process.exitCode = 1;
}

/** Where a URL ends, and the other columns of a table begin. Commas and semicolons may also be part of a URL. */
const COLUMN_START = new RegExp(
  [
    // `URL` would drop a tab, and so join the next column to the path.
    String.raw`(?<=\S)(?: *[\t\r\n]| +(?:https?://|\d+\s*$))`,
    // After a whole host, a space ends the URL.
    String.raw` (?<=^\s{0,9}\w+://[^\s/?#]{0,253}[./?#]\S{0,8000} )`,
    // No host holds a comma, and hardly a path starts with one.
    String.raw`[,;|](?<=^\s{0,9}https?://[^\s/?#,;|]{1,253}\.[^\s/?#,;|]{1,70}/?.)`,
    // A URL would have its spaces and quotes escaped.
    String.raw`[,;|](?=[^\s"]{0,2000}(?:"| +[^\s]))(?![^\s"]{0,2000} +(?:https?://|\d+\s*$))`,
  ].join('|'),
  'i',
);

/** The columns of a table before that of the URLs, such as a rank or a name. They hold no address of any kind. */
const EARLIER_COLUMNS = /^[^/:]{1,2000}[,;|\t] ?(?=["']?https?:\/\/)/;

/** A table's cell may be in quotes. */
const QUOTED = /^(\s{0,9}(["']))(\w+:\/\/.*?)(\2(?:[,;|\s].*)?)$/s;

/** A terminal would obey the control characters of a line that is echoed. A file or a pipe gets it as it was. */
function forOutput(text: string): string {
  return process.stdout.isTTY ? text.replace(/[^\t\n]+/g, printable) : text;
}

/** An invalid URL is echoed, so that each line of output still belongs to the same line of input. */
function answer(engine: Engine, url: string, place: () => string): string {
  const [earlier] = EARLIER_COLUMNS.exec(url) ?? [];
  if (earlier?.trim()) return earlier + answer(engine, url.slice(earlier.length), place);
  try {
    const [, before, , inner, after] = QUOTED.exec(url) ?? [];
    if (inner) return before + engine.tryRewrite(inner) + after;
    const end = url.search(COLUMN_START);
    return end < 0
      ? engine.tryRewrite(withScheme(url))
      : engine.tryRewrite(withScheme(url.slice(0, end))) + url.slice(end);
  } catch (error) {
    if (!(error instanceof UpshiftError)) throw error;
    complain(place(), error);
    return url;
  }
}

async function rewriteStream(engine: Engine): Promise<void> {
  let number = 1;
  let overlong = false;
  const place = (): string => `standard input:${number}`;
  let isPlaylist = false;
  const rewrite = (raw: string): string => {
    isPlaylist ||= number === 1 && raw.startsWith('#EXTM3U');
    // A comment is no URL, and nor is a file that a playlist names by its path.
    if (/^\s*#/.test(raw) || (isPlaylist && !raw.includes('://'))) return raw;
    const bytes = /[\x80-\xff]/.test(raw) ? Buffer.from(raw, 'latin1') : undefined;
    if (bytes && !isUtf8(bytes)) {
      complain(place(), new UpshiftError('the line is not UTF-8; save the input as UTF-8'));
      return raw;
    }
    const url = bytes?.toString() ?? raw;
    const result = url.trim() ? answer(engine, url, place) : url;
    return result === url ? raw : Buffer.from(result).toString('latin1');
  };
  for await (const lines of lineBatches(process.stdin)) {
    let output = '';
    for (const { raw, ended } of lines) {
      if (!ended && !overlong) complain(place(), tooLarge('the URL', LIMITS.urlLength));
      output += (overlong || !ended ? raw : rewrite(raw)) + (ended ? '\n' : '');
      overlong = !ended;
      if (ended) number++;
    }
    const bytes = Buffer.from(output, 'latin1');
    if (!process.stdout.write(process.stdout.isTTY ? forOutput(bytes.toString()) : bytes))
      await once(process.stdout, 'drain');
  }
}

export function addTo(program: Command): void {
  withRules(
    program.command('rewrite').description('print the new URL for each URL, or the same one if no rule applies'),
  )
    .addOption(levelOption())
    .argument('[url...]', 'without any, one a line from standard input')
    .action(async (urls: string[], options: RulesOptions) => {
      const engine = await engineFor(options);
      urls.forEach((url, i) => print(forOutput(answer(engine, url, () => `argument ${i + 1}`))));
      if (urls.length > 0) return;
      if (process.stdin.isTTY) say('Type one URL a line; Ctrl+D ends.');
      await rewriteStream(engine);
    });
}
