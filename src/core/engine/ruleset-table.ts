import * as v from 'valibot';
import { bytesOf, wordsOf } from '../bytes.js';
import { ensure } from '../collections.js';
import { type CookieRule, offReason, type Ruleset, type RulesetBody, type RulesetLabel } from '../rulesets/ruleset.js';
import { Body } from './body.js';
import { damaged } from '../container.js';
import { learnSymbols, storeSymbols, SymbolTable } from './symbols.js';
import { TextTable } from './text-table.js';

export const RulesetMeta = v.object({ bodySymbols: v.string(), labelSymbols: v.string() });
type RulesetMeta = v.InferOutput<typeof RulesetMeta>;

export type RulesetDetails = RulesetLabel & { secureCookies: CookieRule[] };

const Pairs = v.array(v.tuple([v.string(), v.string()]));
const StoredBody = v.tuple([Pairs, v.array(v.string())]);
const StoredDetails = v.tuple([v.string(), v.nullable(v.string()), v.nullable(v.string()), Pairs]);

const OFF = 1;
const FLAG_BITS = 1;

/** JSON in ASCII, which is all that a symbol table takes. */
export function asciiJson(value: unknown): string {
  return JSON.stringify(value).replace(/[^ -~]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function readStored<S extends v.GenericSchema>(schema: S, text: string): v.InferOutput<S> {
  try {
    return v.parse(schema, JSON.parse(text));
  } catch {
    throw damaged('a record cannot be read');
  }
}

function bodyText({ rules, exclusions }: RulesetBody): string {
  return asciiJson([rules.map(({ from, to }) => [from, to]), exclusions]);
}

function detailsText({ name, defaultOff, platform, secureCookies }: Ruleset): string {
  return asciiJson([name, defaultOff, platform, secureCookies.map((cookie) => [cookie.host, cookie.name])]);
}

/*
 * One 32-bit row a ruleset: the number of its body, and whether the ruleset is off. Equal bodies
 * are stored once. Names, notes and cookie rules lie apart, as rewriting never reads them.
 */
export class RulesetTable {
  static readonly SECTIONS = 3;
  private readonly rows: Int32Array;
  private readonly bodyTexts: TextTable;
  private readonly detailTexts: TextTable;
  private readonly bodies: (Body | undefined)[];

  constructor([rows, bodies, details]: Uint8Array[], meta: RulesetMeta) {
    this.rows = wordsOf(rows!);
    this.bodyTexts = new TextTable(bodies!, new SymbolTable(meta.bodySymbols));
    this.bodies = new Array<Body | undefined>(this.bodyTexts.length);
    this.detailTexts = new TextTable(details!, new SymbolTable(meta.labelSymbols));
  }

  static write(rulesets: readonly Ruleset[]): { sections: Uint8Array[]; meta: RulesetMeta } {
    const bodyRows = new Map<string, number>();
    const rows = Int32Array.from(rulesets, (ruleset) => {
      const row = ensure(bodyRows, bodyText(ruleset), () => bodyRows.size << FLAG_BITS);
      return offReason(ruleset) === undefined ? row : row | OFF;
    });
    const bodies = [...bodyRows.keys()];
    const details = rulesets.map(detailsText);
    const [bodySymbols, labelSymbols] = [learnSymbols(bodies), learnSymbols(details)];
    return {
      sections: [bytesOf(rows), TextTable.write(bodies, bodySymbols), TextTable.write(details, labelSymbols)],
      meta: { bodySymbols: storeSymbols(bodySymbols), labelSymbols: storeSymbols(labelSymbols) },
    };
  }

  get length(): number {
    return this.rows.length;
  }

  isOff(id: number): boolean {
    return (this.rows[id]! & OFF) !== 0;
  }

  body(id: number): Body {
    return (this.bodies[this.rows[id]! >> FLAG_BITS] ??= new Body(this.readBody(id)));
  }

  readBody(id: number): RulesetBody {
    const [rules, exclusions] = readStored(StoredBody, this.bodyTexts.get(this.rows[id]! >> FLAG_BITS));
    return { rules: rules.map(([from, to]) => ({ from, to })), exclusions: exclusions.slice() };
  }

  details(id: number): RulesetDetails {
    const [name, defaultOff, platform, cookies] = readStored(StoredDetails, this.detailTexts.get(id));
    return {
      name,
      ...(defaultOff !== null && { defaultOff }),
      ...(platform !== null && { platform }),
      secureCookies: cookies.map(([host, cookie]) => ({ host, name: cookie })),
    };
  }
}
