/** One file of a source. Reading is put off, so that a large folder is never held whole. */
export interface RuleFile {
  /** For messages. */
  path: string;
  read(): Uint8Array;
}

const NOT_RULES =
  /^(?:\.|__MACOSX$|(?:readme|licen[cs]e|copying|notice)(?:\.txt)?$|thumbs\.db$|desktop\.ini$)|(?:~|\.(?:md|bak|orig))$/i;

/** Hidden files, notes and editors' backups lie beside rules, and are passed over without a word. */
export function isPassedOver(name: string): boolean {
  return NOT_RULES.test(name);
}

/** Ties between rulesets go by file name, in an order that no locale changes. */
export function inByteOrder(files: RuleFile[]): RuleFile[] {
  const keyed = files.map((file) => ({ file, key: Buffer.from(file.path) }));
  return keyed.sort((a, b) => Buffer.compare(a.key, b.key)).map(({ file }) => file);
}
