import { quote, UpshiftError } from '../errors.js';

/** One file of a source. Reading is put off, so that a large folder is never held whole. */
export interface RuleFile {
  /** For messages. */
  path: string;
  read(): Uint8Array;
}

const NOT_RULES =
  /^(?:\.|__MACOSX$|(?:readme|licen[cs]e|copying|notice)(?:\.txt)?$|thumbs\.db$|desktop\.ini$)|(?:~|\.(?:md|bak|orig))$/i;
/** Where the rules lie in an archive of EFF's whole repository. */
const EFF_RULE = /^[^/]+\/src\/chrome\/content\/rules\/[^/]+\.xml$/;

/** Hidden files, notes and editors' backups lie beside rules, and are passed over without a word. */
export function isPassedOver(name: string): boolean {
  return NOT_RULES.test(name);
}

/** Ties between rulesets go by file name, in an order that no locale changes. */
export function inByteOrder<T extends RuleFile>(files: T[]): T[] {
  const encoder = new TextEncoder();
  const keyed = files.map((file) => ({
    file,
    key: encoder.encode(file.path).reduce((key, byte) => key + String.fromCharCode(byte), ''),
  }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key))).map(({ file }) => file);
}

/** The path of an archive's entry; undefined if it is passed over. */
export function entryPath(name: string): string | undefined {
  const path = name.replace(/^(?:\.\/)+/, '');
  if (/^(?:[/\\]|[a-z]:)|(?:^|[/\\])\.\.(?:[/\\]|$)/i.test(path))
    throw new UpshiftError(`the path ${quote(path)} escapes the archive`);
  return path.split('/').some(isPassedOver) ? undefined : path;
}

/** All entries, or only the rules if the archive is of EFF's repository. */
export function ruleEntries<T>(entries: [path: string, content: T][]): [path: string, content: T][] {
  const ofEff = entries.filter(([path]) => EFF_RULE.test(path));
  return ofEff.length > 0 ? ofEff : entries;
}
