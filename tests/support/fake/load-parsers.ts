import * as parsers from '../../../src/background/parsers/index.js';

/** A real `import()` takes real time, which the fake clock would not wait for. */
export const loadParsers = async () => parsers;
