declare module 'siphash/lib/siphash13.js' {
  const sipHash13: { hash(key: Uint32Array, message: Uint8Array): { h: number; l: number } };
  export default sipHash13;
}
