import { secured } from '../navigation/addresses.js';
import type { Page, Part } from './observation.js';

/** A part of a page whose address the upgrade changes. */
export interface ChangedPart {
  kind: Part['kind'];
  plainUrl: string;
  secureUrl: string;
  isOnBothPages: boolean;
}

/**
 * The parts that are worth loading. One with the same address on both pages is left out. Servers tend to fail for a
 * whole folder, so the first of each folder comes first, and of a folder's images only that one.
 */
export function changedParts(plain: Page, secure: Page): ChangedPart[] {
  const folders = new Set<string>();
  const [firsts, others]: [ChangedPart[], ChangedPart[]] = [[], []];
  const withoutQuery = (url: string): string => secured(url).split('?', 1)[0]!;
  for (const { kind, url } of secure.parts) {
    const secureUrl = secured(url);
    const twin =
      plain.parts.find((part) => secured(part.url) === secureUrl) ??
      plain.parts.find((part) => withoutQuery(part.url) === withoutQuery(url));
    if (twin?.url.startsWith('https:')) continue;
    const part = {
      kind,
      secureUrl,
      plainUrl: twin?.url ?? secureUrl.replace('https:', 'http:'),
      isOnBothPages: Boolean(twin),
    };
    const folder = `${kind} ${withoutQuery(url).split('/').slice(0, -1).slice(0, 4).join('/')}`;
    if (!folders.has(folder)) firsts.push(part);
    else if (kind !== 'image') others.push(part);
    folders.add(folder);
  }
  const isImage = ({ kind }: ChangedPart): number => Number(kind === 'image');
  return [...firsts.sort((a, b) => isImage(a) - isImage(b)), ...others];
}
