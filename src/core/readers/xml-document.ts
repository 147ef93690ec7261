import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { messageOf, printable, quote, UpshiftError } from '../errors.js';
import { LIMITS } from '../limits.js';

export interface XmlElement {
  name: string;
  line: number;
  /** As written: `attributeOf` resolves references. */
  attributes: Record<string, string | undefined>;
  children: XmlElement[];
}

type ParsedNode = Record<string | symbol, unknown>;

const ATTRIBUTES = ':@';
const POSITION = XMLParser.getMetaDataSymbol() as symbol;
const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));

const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  ignoreDeclaration: true,
  ignorePiTags: true,
  processEntities: false,
  parseTagValue: false,
  trimValues: false,
  captureMetaData: true,
  // Or it spells out the path of each tag and attribute, for callbacks that we do not have.
  jPath: false,
  maxNestedTags: LIMITS.xmlDepth,
});

function resolveReference(reference: string, name: string): string {
  const code = /^#x[\da-f]+$/i.test(name)
    ? parseInt(name.slice(2), 16)
    : /^#\d+$/.test(name)
      ? Number(name.slice(1))
      : 0;
  const text = code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : ENTITIES.get(name);
  if (text === undefined) throw new UpshiftError(`${quote(reference)} is not a reference that XML knows`);
  return text;
}

export function attributeOf(element: XmlElement, name: string): string | undefined {
  return element.attributes[`@${name}`]?.replace(/[\t\n]/g, ' ').replace(/&(#?\w+);/g, resolveReference);
}

/** Gives the line of each offset, which must not decrease from call to call. */
function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let next = text.indexOf('\n');
  return (offset) => {
    for (; next >= 0 && next < offset; next = text.indexOf('\n', next + 1)) line++;
    return line;
  };
}

function toElements(nodes: ParsedNode[], lineAt: (offset: number) => number, depth: number): XmlElement[] {
  return nodes.flatMap((node) => {
    const name = Object.keys(node).find((key) => key !== ATTRIBUTES);
    if (name === undefined || !Array.isArray(node[name])) return [];
    if (depth > LIMITS.xmlDepth) throw tooDeep();
    return {
      name: name.slice(name.indexOf(':') + 1),
      line: lineAt((node[POSITION] as { startIndex?: number } | undefined)?.startIndex ?? 0),
      attributes: (node[ATTRIBUTES] ?? {}) as XmlElement['attributes'],
      children: toElements(node[name] as ParsedNode[], lineAt, depth + 1),
    };
  });
}

function tooDeep(): UpshiftError {
  return new UpshiftError(`elements nest deeper than the limit of ${LIMITS.xmlDepth}`);
}

function refuseEntities(text: string): void {
  if (!text.includes('<!ENTITY')) return;
  for (const match of text.matchAll(/<!--.*?(?:-->|$)|<!ENTITY/gs)) {
    if (match[0] !== '<!ENTITY') continue;
    const line = lineCounter(text)(match.index);
    throw new UpshiftError('entity declarations are refused; write the text out', { line });
  }
}

/** The top elements of an XML text. There may be several, as after joining files. */
export function parseXmlDocument(source: string): XmlElement[] {
  refuseEntities(source);
  // Declarations are blanked and a root is added, both without moving a line.
  const body = source.replace(/<\?xml\s[^<>]*>|<!DOCTYPE[^<>[]*>/g, (found) => found.replace(/[^\n]/g, ''));
  const text = `<_>${body}</_>`;
  const validity = XMLValidator.validate(text);
  if (validity !== true) {
    const unclosed = /^Expected closing tag '(.*?)' \(opened in line (\d+).* closing tag '_'/.exec(validity.err.msg);
    const cause = unclosed ? `<${unclosed[1]}> is never closed` : validity.err.msg.slice(0, 160);
    throw new UpshiftError(`not well-formed XML: ${printable(cause)}`, {
      line: Number(unclosed?.[2] ?? validity.err.line),
    });
  }
  let nodes: ParsedNode[];
  try {
    nodes = parser.parse(text) as ParsedNode[];
  } catch (error) {
    const cause = messageOf(error);
    throw /nested/i.test(cause)
      ? tooDeep()
      : new UpshiftError(`not well-formed XML: ${printable(cause.slice(0, 160))}`);
  }
  return toElements(nodes, lineCounter(text), 0).flatMap((root) => root.children);
}
