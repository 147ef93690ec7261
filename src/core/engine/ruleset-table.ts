import * as v from 'valibot';
import { bytesOf, wordsOf } from '../bytes.js';
import { ensure } from '../collections.js';
import { canBacktrackBadly } from '../patterns/ambiguity.js';
import {
  type CookieRule,
  offReason,
  PLAIN_RULE,
  type Ruleset,
  type RulesetBody,
  type RulesetLabel,
} from '../rulesets/ruleset.js';
import { Body } from './body.js';
import { damaged } from './container.js';
import { learnSymbols, SymbolTable } from './symbols.js';
import { TextTable } from './text-table.js';

export const RulesetMeta = v.object({ bodySymbols: v.array(v.string()), labelSymbols: v.array(v.string()) });
type RulesetMeta = v.InferOutput<typeof RulesetMeta>;

export type RulesetDetails = RulesetLabel & { secureCookies: CookieRule[] };

const Pairs = v.array(v.tuple([v.string(), v.string()]));
const StoredBody = v.tuple([Pairs, v.array(v.string())]);
const StoredDetails = v.tuple([v.string(), v.nullable(v.string()), v.nullable(v.string()), Pairs]);

const OFF = 1;
const RISKY = 2;
const FLAG_BITS = 2;
/** The row of a ruleset that is on and has body 0, the plain upgrade. */
const ON_AND_PLAIN = 0;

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
 * One 32-bit row a ruleset: the number of its body, whether that can backtrack badly, and whether
 * the ruleset is off. Equal bodies are stored once. Names, notes and cookie rules lie apart, as
 * rewriting never reads them.
 */
export class RulesetTable {
  static readonly SECTIONS = 3;
  private readonly rows: Int32Array;
  private readonly bodyTexts: TextTable;
  private readonly detailTexts: TextTable;
  private readonly bodies = new Map<number, Body>();

  constructor([rows, bodies, details]: Uint8Array[], meta: RulesetMeta) {
    this.rows = wordsOf(rows!);
    this.bodyTexts = new TextTable(bodies!, new SymbolTable(meta.bodySymbols));
    this.detailTexts = new TextTable(details!, new SymbolTable(meta.labelSymbols));
  }

  static write(rulesets: readonly Ruleset[]): { sections: Uint8Array[]; meta: RulesetMeta } {
    const bodyRows = new Map([[bodyText({ rules: [PLAIN_RULE], exclusions: [] }), ON_AND_PLAIN]]);
    const rows = Int32Array.from(rulesets, (ruleset) => {
      const row = ensure(bodyRows, bodyText(ruleset), () => {
        const risky =
          ruleset.exclusions.some(canBacktrackBadly) || ruleset.rules.some(({ from }) => canBacktrackBadly(from));
        return (bodyRows.size << FLAG_BITS) | (risky ? RISKY : 0);
      });
      return offReason(ruleset) === undefined ? row : row | OFF;
    });
    const bodies = [...bodyRows.keys()];
    const details = rulesets.map(detailsText);
    const meta = { bodySymbols: learnSymbols(bodies), labelSymbols: learnSymbols(details) };
    return {
      sections: [bytesOf(rows), TextTable.write(bodies, meta.bodySymbols), TextTable.write(details, meta.labelSymbols)],
      meta,
    };
  }

  get length(): number {
    return this.rows.length;
  }

  isOff(id: number): boolean {
    return (this.rows[id]! & OFF) !== 0;
  }

  isOnAndPlain(id: number): boolean {
    return this.rows[id] === ON_AND_PLAIN;
  }

  body(id: number): Body {
    const row = this.rows[id]!;
    let body = this.bodies.get(row >> FLAG_BITS);
    if (!body) this.bodies.set(row >> FLAG_BITS, (body = new Body(this.readBody(id), row & RISKY ? undefined : false)));
    return body;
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
