import { resultOf, table } from './indexed-db.js';

/** IndexedDB holds bytes as they are, where `storage.local` may need base64. */
export class ByteStore {
  private readonly files = table('packaged', 'files');

  /** Undefined unless this `build` stored them. */
  async read(name: string, build: string): Promise<Uint8Array | undefined> {
    const files = await this.files('readonly');
    const stored = (await resultOf(files.get(name))) as { build: string; content: Blob } | undefined;
    return stored?.build === build ? new Uint8Array(await stored.content.arrayBuffer()) : undefined;
  }

  /** A blob is kept as a file of its own, which is read without unpacking or copying. */
  async write(name: string, build: string, bytes: Uint8Array<ArrayBuffer>): Promise<void> {
    await resultOf((await this.files('readwrite')).put({ build, content: new Blob([bytes]) }, name));
  }
}
