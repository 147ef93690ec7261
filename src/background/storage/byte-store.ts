/** The extension's IndexedDB. It holds bytes as they are, where Chrome's `storage.local` would need base64. */
const [DATABASE, FILES] = ['packaged', 'files'];

function resultOf<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

let opened: Promise<IDBDatabase> | undefined;

async function files(mode: IDBTransactionMode): Promise<IDBObjectStore> {
  if (!opened) {
    const request = indexedDB.open(DATABASE, 1);
    request.onupgradeneeded = () => request.result.createObjectStore(FILES);
    opened = resultOf(request);
  }
  return (await opened).transaction(FILES, mode).objectStore(FILES);
}

declare global {
  /** Reads that another script has started. */
  var upshiftReads: Map<string, Promise<Uint8Array | undefined>> | undefined;
}

export function readAhead(names: string[], build: string): void {
  globalThis.upshiftReads = new Map(names.map((name) => [name, read(name, build).catch(() => undefined)]));
}

/** Undefined unless this `build` stored them. */
export function readBytes(name: string, build: string): Promise<Uint8Array | undefined> {
  return globalThis.upshiftReads?.get(name) ?? read(name, build);
}

async function read(name: string, build: string): Promise<Uint8Array | undefined> {
  const stored = (await resultOf((await files('readonly')).get(name))) as { build: string; content: Blob } | undefined;
  return stored?.build === build ? new Uint8Array(await stored.content.arrayBuffer()) : undefined;
}

/** A blob is kept as a file of its own, which is read without unpacking or copying. */
export async function writeBytes(name: string, build: string, bytes: Uint8Array<ArrayBuffer>): Promise<void> {
  await resultOf((await files('readwrite')).put({ build, content: new Blob([bytes]) }, name));
}
