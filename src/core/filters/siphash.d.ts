// The package's own TypeScript fails strict checks, so `#siphash13` in package.json leads here for types.
declare const sipHash13: { hash(key: Uint32Array, message: Uint8Array): { h: number; l: number } };
export default sipHash13;
