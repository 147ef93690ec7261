const BITS_A_TARGET = 16;

/*
 * A bit for the hash of each simple wildcard's last label but one: `example` in `*.cdn.example.org`
 * and in `www.example.*`. A host can match only if it has the same label there, so a clear bit saves
 * asking the filter about each of its wildcards.
 */
export function writeHints(labelHashes: readonly number[]): Uint8Array {
  const hints = new Uint8Array(2 ** Math.ceil(Math.log2(1 + (labelHashes.length * BITS_A_TARGET) / 8)));
  for (const hash of labelHashes) hints[(hash >>> 8) & (hints.length - 1)]! |= 1 << (hash & 7);
  return hints;
}

export function hasHint(hints: Uint8Array, labelHash: number): boolean {
  return (hints[(labelHash >>> 8) & (hints.length - 1)]! & (1 << (labelHash & 7))) !== 0;
}
