import { createHash } from 'node:crypto';
import { legacyHookDecode } from '@exodus/bytes/encoding.js';
import sniffEncoding from 'html-encoding-sniffer';
import { readHtml, readOtherContent } from '../../core/probe/content.js';
import type { Page, Part } from '../../core/probe/observation.js';
import { refreshTarget } from '../../core/probe/refresh.js';
import type { Answer } from './client.js';
import { escapeBytes } from './redirects.js';

/** By the mark, the header or the `<meta>` that names a character set, as browsers do. */
function decoded({ bytes, header }: Answer): string {
  const transportLayerEncodingLabel = /charset\s*=\s*"?([\w:.-]+)/i.exec(header('content-type'))?.[1];
  return legacyHookDecode(bytes, sniffEncoding(bytes, { transportLayerEncodingLabel }));
}

/** A body that is not text counts as one word. */
function digestInLetters(bytes: Buffer): string {
  return createHash('sha1')
    .update(bytes)
    .digest('hex')
    .replace(/\d/g, (digit) => 'ghijklmnop'[Number(digit)]!);
}

/** `kind` is what a page loads it as; undefined for the page itself. */
export function pageOf(answer: Answer, url: string, kind: Part['kind'] | undefined): Page {
  const { status, header, bytes, isCut } = answer;
  const type = header('content-type').split(';')[0]!.trim().toLowerCase();
  const isDocument = kind === undefined || kind === 'frame';
  const isText = kind === 'script' || kind === 'style' || /^$|^text\/|xml|json|script/.test(type);
  const text = isText ? decoded(answer) : digestInLetters(bytes);
  const upgradesItself = header('content-security-policy').includes('upgrade-insecure-requests');
  const content =
    isDocument && (type === '' || type.includes('html'))
      ? readHtml(text, url, upgradesItself)
      : readOtherContent(text, url, kind);
  const onward = isDocument ? (refreshTarget(escapeBytes(header('refresh')), url) ?? content.onward) : undefined;
  return { ...content, onward, status, type, isCut };
}
