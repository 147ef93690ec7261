import { codeAt } from '../chars.js';

const CODES = 256;
const MAX_SYMBOL_LENGTH = 32;
const STRIDE = MAX_SYMBOL_LENGTH + 1;
const SAMPLE_CHARS = 150_000;
const ROUNDS = 7;

/*
 * Compression that needs no unpacking: each byte stands for one of up to 256 short strings, learnt
 * from the texts to be stored. With the symbols `www.`, `e`, `f` and `.org`, `www.eff.org` is five
 * bytes, and can be compared with a host where it lies. Texts are printable ASCII.
 */
export class SymbolTable {
  private flat: Uint8Array | undefined;

  private readonly symbols: readonly string[];

  /** `stored` comes from `storeSymbols`. */
  constructor(stored: string) {
    this.symbols = stored.split('\n');
  }

  read(codes: Uint8Array, start: number, end: number): string {
    const parts: string[] = [];
    for (let i = start; i < end && i < codes.length; i++) parts.push(this.symbols[codes[i]!] ?? '');
    return parts.join('');
  }

  /** If `text` goes on at `position` with the coded string, the position after it; else -1. */
  skip(codes: Uint8Array, start: number, end: number, text: string, position: number): number {
    const flat = (this.flat ??= this.flatten());
    for (let i = start; i < end; i++) {
      for (let k = codes[i]! * STRIDE; flat[k]! > 0; k++) if (flat[k] !== codeAt(text, position++)) return -1;
    }
    return position;
  }

  /** Each symbol's characters, then zeros. */
  private flatten(): Uint8Array {
    const flat = new Uint8Array(CODES * STRIDE);
    this.symbols.forEach((symbol, code) => {
      for (let k = 0; k < symbol.length && k < MAX_SYMBOL_LENGTH; k++) flat[code * STRIDE + k] = symbol.charCodeAt(k);
    });
    return flat;
  }
}

export const storeSymbols = (symbols: readonly string[]): string => symbols.join('\n');

/** Turns texts into codes, always taking the longest symbol that fits. */
export function packer(symbols: readonly string[]): (text: string) => number[] {
  // A trie in one array: 128 branches a node.
  const nodes = 1 + symbols.reduce((sum, symbol) => sum + symbol.length, 0);
  const branches = new Uint16Array(nodes * 128);
  const codeOf = new Int16Array(nodes).fill(-1);
  let used = 1;
  symbols.forEach((symbol, code) => {
    let node = 0;
    for (let i = 0; i < symbol.length; i++) node = branches[node * 128 + symbol.charCodeAt(i)] ||= used++;
    codeOf[node] = code;
  });

  return (text) => {
    const codes: number[] = [];
    for (let start = 0; start < text.length;) {
      let best = 0;
      for (let i = start, node = 0; i < text.length && (node = branches[node * 128 + text.charCodeAt(i)]!); i++) {
        if (codeOf[node]! >= 0) best = codeOf[node]!;
      }
      codes.push(best);
      start += symbols[best]!.length;
    }
    return codes;
  };
}

/** Starts from the single characters, and each round keeps the symbols and joined neighbours that save most. */
export function learnSymbols(texts: readonly string[]): string[] {
  const present = new Uint8Array(128);
  let chars = 0;
  for (const text of texts) {
    for (let i = 0; i < text.length; i++) present[text.charCodeAt(i)] = 1;
    chars += text.length;
  }
  const alphabet = [...present].flatMap((isPresent, code) => (isPresent ? String.fromCharCode(code) : []));
  const stride = Math.ceil(chars / SAMPLE_CHARS) || 1;
  const sample = texts.filter((_, i) => i % stride === 0).map((text) => text.slice(0, 1000));

  let symbols = alphabet;
  for (let round = 1; round <= ROUNDS; round++) {
    const pack = packer(symbols);
    const gains = new Map<string, number>();
    const credit = (symbol: string, gain: number): void => {
      if (symbol.length > 1 && symbol.length <= MAX_SYMBOL_LENGTH) gains.set(symbol, (gains.get(symbol) ?? 0) + gain);
    };
    for (const text of sample) {
      let previous = '';
      for (const code of pack(text)) {
        const symbol = symbols[code]!;
        credit(symbol, symbol.length - 1);
        if (previous) credit(previous + symbol, 1);
        previous = symbol;
      }
    }
    const room = Math.ceil((CODES - alphabet.length) * Math.min(1, round / (ROUNDS - 2)));
    const best = [...gains].filter(([, gain]) => gain > 2).sort((a, b) => b[1] - a[1]);
    symbols = [...alphabet, ...best.slice(0, room).map(([symbol]) => symbol)];
  }
  return symbols;
}
