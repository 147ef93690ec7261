export default function crc32(sum: number, bytes: Uint8Array, length: number, start: number): number;
