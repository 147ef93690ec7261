import { RegExpParser } from '@eslint-community/regexpp';
import { getDomain } from 'tldts';

const libraries = { getDomain, RegExpParser };

declare global {
  var upshiftLibraries: typeof libraries | undefined;
}
globalThis.upshiftLibraries = libraries;
