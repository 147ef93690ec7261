// FNV-1a, then a finaliser. Encoded files and stored sketches depend on these exact values.
export const HASH_SEED = 0x811c9dc5 | 0;

export function hashStep(state: number, charCode: number): number {
  return Math.imul(state ^ charCode, 0x01000193);
}

/** Spreads every bit of the state over the result, a signed 32-bit integer. */
export function hashFinish(state: number): number {
  let hash = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

export function hashText(text: string, seed: number = HASH_SEED): number {
  let state = seed;
  for (let i = text.length - 1; i >= 0; i--) state = hashStep(state, text.charCodeAt(i));
  return hashFinish(state);
}
