import { toBase64 } from '../core/bytes.js';
import { LIMITS, tooLarge } from '../core/limits.js';
import type { Upload } from '../contract/commands.js';
import { byId, h } from '../pages/dom.js';

export function saveFile(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  h('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The bytes go unread, so that the background's one reader sees every encoding. */
export async function upload(file: File): Promise<Upload> {
  if (file.size > LIMITS.uploadBytes) throw tooLarge('the file', LIMITS.uploadBytes, { file: file.name });
  return { file: file.name, base64: toBase64(new Uint8Array(await file.arrayBuffer())) };
}

/** Lets a button stand for a hidden file input. */
export function onFile(buttonId: string, inputId: string, handle: (file: File) => void): void {
  const input = byId<HTMLInputElement>(inputId);
  byId(buttonId).onclick = () => input.click();
  input.onchange = () => {
    if (input.files?.[0]) handle(input.files[0]);
    input.value = '';
  };
}
