import { gzipSync } from 'node:zlib';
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
