import { createRequire } from 'node:module';

export const VERSION = (createRequire(import.meta.url)('upshift/package.json') as { version: string }).version;
