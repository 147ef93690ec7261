import { crc32, gzipSync } from 'node:zlib';
import { Header } from 'tar';

/** A `.tar.gz` of pairs of path and content, with the paths just as given. */
export function tarOf(files) {
  const blocks = files.flatMap(([path, content]) => {
    const size = Buffer.byteLength(content);
    const header = new Header({ path, size, type: 'File', mode: 0o644 });
    header.encode();
    return [header.block, Buffer.from(content), Buffer.alloc(-size & 511)];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]), { level: 1 });
}

const word = (value) => Buffer.from(new Uint32Array([value]).buffer);
const padded = (bytes) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);
const summed = (bytes) => Buffer.concat([bytes, word(crc32(bytes))]);
const number = (value) => (value < 128 ? [value] : [(value & 127) | 128, ...number(value >>> 7)]);

/** An xz file that holds the text without packing it, as Node has no packer for it. */
export function xzOf(text) {
  const data = Buffer.from(text);
  const flags = Buffer.from([0, 1]);
  const header = summed(Buffer.from([2, 0, 0x21, 1, 0, 0, 0, 0]));
  const pieces = Array.from({ length: Math.ceil(data.length / 65_536) }, (_, i) => {
    const piece = data.subarray(i * 65_536, (i + 1) * 65_536);
    return [Buffer.from([1, (piece.length - 1) >> 8, (piece.length - 1) & 255]), piece];
  });
  const chunk = Buffer.concat([...pieces.flat(), Buffer.from([0])]);
  const index = summed(
    padded(Buffer.from([0, 1, ...number(header.length + chunk.length + 4), ...number(data.length)])),
  );
  const footer = Buffer.concat([word(index.length / 4 - 1), flags]);
  const magic = Buffer.from('\xfd7zXZ\0', 'latin1');
  return Buffer.concat([
    magic,
    summed(flags),
    header,
    padded(chunk),
    word(crc32(data)),
    index,
    word(crc32(footer)),
    footer,
    Buffer.from('YZ'),
  ]);
}
