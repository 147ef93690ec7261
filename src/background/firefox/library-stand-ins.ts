import type { RegExpParser as Parser } from '@eslint-community/regexpp';
import type { getDomain as realGetDomain } from 'tldts';

/*
 * The public suffix list and the regex parser are three quarters of the background's code, and most first answers need
 * neither. So Firefox's build puts this file in their place, and loads them afterwards. Until then, a use throws.
 */
function libraries(): NonNullable<typeof globalThis.upshiftLibraries> {
  if (!globalThis.upshiftLibraries) throw new Error('the libraries are not loaded yet');
  return globalThis.upshiftLibraries;
}

export const getDomain: typeof realGetDomain = (...args) => libraries().getDomain(...args);

export class RegExpParser {
  private parser: Parser | undefined;

  constructor(private readonly options: Parser.Options) {}

  parsePattern(
    source: string,
    start?: number,
    end?: number,
    flags?: { unicode?: boolean },
  ): ReturnType<Parser['parsePattern']> {
    return (this.parser ??= new (libraries().RegExpParser)(this.options)).parsePattern(source, start, end, flags);
  }
}
