import type { Page } from './observation.js';

function overlap(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  let shared = 0;
  for (const item of a) if (b.has(item)) shared++;
  return a.size + b.size === 0 ? 1 : shared / (a.size + b.size - shared);
}

const titleOf = ({ title }: Page): string => title.toLowerCase().replaceAll('https', 'http');
const codePathsOf = ({ parts }: Page): string[] =>
  parts.filter(({ kind }) => kind !== 'image').map(({ url }) => new URL(url).pathname);

/** Whether the secure page lacks a script, style or frame that the plain one always has. */
function lacksPart(plain: Page, secure: Page, again: Page): boolean {
  const [always, present] = [codePathsOf(again), codePathsOf(secure)];
  return codePathsOf(plain).some((path) => always.includes(path) && !present.includes(path));
}

/** The same for a script or a style, which must not differ at all unless it does so anyway. */
export function isSameCode(plain: Page, secure: Page, again: Page = plain): boolean {
  if (plain.checksum === secure.checksum) return true;
  return (
    plain.checksum !== again.checksum && overlap(plain.words, secure.words) >= overlap(plain.words, again.words) - 0.1
  );
}

/** Whether `secure` is the page that `plain` is, given how much `plain` differs from `again`, a second load of it. */
export function compare(plain: Page, secure: Page, again: Page = plain): 'same' | 'other' | 'unclear' {
  if (plain.isCut !== secure.isCut || again.status !== plain.status || again.type !== plain.type) return 'unclear';
  if (plain.type !== secure.type) return 'other';
  const [structure, words] = [overlap(plain.structure, secure.structure), overlap(plain.words, secure.words)];
  const [usualStructure, usualWords] = [overlap(plain.structure, again.structure), overlap(plain.words, again.words)];
  // A page that is never the same twice gives nothing to recognise it by.
  if (usualStructure < 0.4) return 'unclear';
  const hasSameTitle = titleOf(plain) === titleOf(secure);
  const isTitleRight = hasSameTitle || titleOf(plain) !== titleOf(again);
  const hasLikeness = (hasSameTitle && plain.title !== '') || usualWords >= 0.4;
  if (
    plain.status === secure.status &&
    isTitleRight &&
    hasLikeness &&
    structure >= 0.8 * usualStructure &&
    words >= usualWords - (usualWords === 1 ? 0.05 : 0.25)
  )
    return lacksPart(plain, secure, again) ? 'unclear' : 'same';
  const signs = [!isTitleRight, structure < 0.5 * usualStructure, words < 0.4 * usualWords];
  return signs.filter(Boolean).length >= 2 || (usualWords > 0.9 && words < 0.2) ? 'other' : 'unclear';
}
