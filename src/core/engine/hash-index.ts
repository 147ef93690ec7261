import { bytesOf, wordsOf } from '../bytes.js';
import { targetKind } from '../rulesets/targets.js';
import { ByteWriter } from './byte-writer.js';
import { damaged } from '../container.js';
import { learnSymbols, packer, type SymbolTable } from './symbols.js';
import { TextTable } from './text-table.js';
import { type Hit, rulesetIn } from './shortcut.js';

/** Where a simple target has its `*`. */
export const EXACT = 0;
export const LEFT = 1;
export const RIGHT = 2;

const KIND_BITS = 3;
const HAS_STEM = 4;
const HEAD_LENGTH = 5;
const RECORDS_A_BUCKET = 4;

export interface IndexEntry {
  target: string;
  hash: number;
  hit: Hit;
}

const bucketOf = (hash: number, buckets: number): number => (hash >>> 5) % buckets;
const tagOf = (hash: number, kind: number): number => ((hash & 31) << 3) | kind;

/** The target of a kind whose text, less the `*`, is `text`. */
export function withStar(text: string, kind: number): string {
  return kind === LEFT ? `*${text}` : kind === RIGHT ? `${text}*` : text;
}

/** The ending that saves most when a ruleset's targets share it. */
function chooseStem(targets: readonly string[]): string {
  const savings = new Map<string, number>();
  let best = '';
  for (const target of targets.slice(0, 500)) {
    for (let start = 0; start >= 0; start = target.indexOf('.', start) + 1 || -1) {
      const ending = target.slice(start);
      if (ending.includes('*')) continue;
      const saving = (savings.get(ending) ?? -ending.length) + ending.length;
      savings.set(ending, saving);
      if (saving > (savings.get(best) ?? 0)) best = ending;
    }
  }
  return best;
}

/*
 * From a target's 32-bit hash to its rulesets. The hash picks a bucket, whose records lie together:
 *
 *   5 more bits of the hash, stem flag, kind | number of codes | hit, in 3 bytes | codes
 *
 * The codes spell the target less its `*` and, if flagged, less its ruleset's stem: with the stem
 * `example.org`, `*.cdn.example.org` is stored as `.cdn.`. A hit must spell the host to count.
 */
export class HashIndex {
  private readonly directory: Int32Array;
  private readonly stems: TextTable;
  private readonly records: Uint8Array;

  constructor(
    [directory, records, stems]: Uint8Array[],
    private readonly symbols: SymbolTable,
  ) {
    this.directory = wordsOf(directory!);
    this.records = records!;
    this.stems = new TextTable(stems!, symbols);
    if (this.directory.length < 2) throw damaged('the index has no buckets');
  }

  /** `entries` come in ruleset order, which the records of one target keep. */
  static write(
    entries: readonly IndexEntry[],
    targets: readonly string[][],
  ): { sections: Uint8Array[]; symbols: string[] } {
    const stems = targets.map(chooseStem);
    const tags = new Uint8Array(entries.length);
    const texts = entries.map(({ target, hash, hit }, i) => {
      const kind = targetKind(target);
      const text = target.replace('*', '');
      const stem = stems[rulesetIn(hit)]!;
      const hasStem = stem !== '' && text.endsWith(stem);
      tags[i] = tagOf(hash, kind === 'left' ? LEFT : kind === 'right' ? RIGHT : EXACT) | (hasStem ? HAS_STEM : 0);
      return hasStem ? text.slice(0, -stem.length) : text;
    });
    const symbols = learnSymbols(texts.concat(stems));
    const pack = packer(symbols);

    // Each bucket is a linked list, built backwards so that it reads forwards.
    const buckets = Math.ceil(entries.length / RECORDS_A_BUCKET) || 1;
    const first = new Int32Array(buckets).fill(-1);
    const next = new Int32Array(entries.length);
    for (let i = entries.length - 1; i >= 0; i--) {
      const bucket = bucketOf(entries[i]!.hash, buckets);
      next[i] = first[bucket]!;
      first[bucket] = i;
    }
    const directory = new Int32Array(buckets + 1);
    const records = new ByteWriter();
    for (let bucket = 0; bucket < buckets; bucket++) {
      for (let i = first[bucket]!; i >= 0; i = next[i]!) {
        const codes = pack(texts[i]!);
        records.push(tags[i]!);
        records.push(codes.length);
        for (let byte = 0; byte < 3; byte++) records.push(entries[i]!.hit >> (8 * byte));
        records.append(codes);
      }
      directory[bucket + 1] = records.length;
    }
    return { sections: [bytesOf(directory), records.finish(), TextTable.write(stems, symbols)], symbols };
  }

  /** The hits of the target of this kind that `text` spells from `start` to `end`. */
  find(hash: number, kind: number, text: string, start: number, end: number): Hit[] | undefined {
    const { records } = this;
    const bucket = bucketOf(hash, this.directory.length - 1);
    const tag = tagOf(hash, kind);
    const last = Math.min(this.directory[bucket + 1]!, records.length - 1);
    let found: Hit[] | undefined;
    for (let at = this.directory[bucket]!; at >= 0 && at < last; at += HEAD_LENGTH + records[at + 1]!) {
      if ((records[at]! & ~HAS_STEM) !== tag) continue;
      const hit = this.hitAt(at);
      let position = this.symbols.skip(records, at + HEAD_LENGTH, at + HEAD_LENGTH + records[at + 1]!, text, start);
      if (position >= 0 && records[at]! & HAS_STEM) position = this.stems.skip(rulesetIn(hit), text, position);
      if (position !== end) continue;
      if (found) found.push(hit);
      else found = [hit];
    }
    return found;
  }

  *entries(): Iterable<[target: string, hit: Hit]> {
    const { records } = this;
    for (let at = 0; at + 1 < records.length; at += HEAD_LENGTH + records[at + 1]!) {
      const hit = this.hitAt(at);
      const text = this.symbols.read(records, at + HEAD_LENGTH, at + HEAD_LENGTH + records[at + 1]!);
      const stem = records[at]! & HAS_STEM ? this.stems.get(rulesetIn(hit)) : '';
      yield [withStar(text + stem, records[at]! & KIND_BITS), hit];
    }
  }

  private hitAt(at: number): Hit {
    const { records } = this;
    return records[at + 2]! | (records[at + 3]! << 8) | (records[at + 4]! << 16);
  }
}
