import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import { noImportCircle } from './scripts/lint/no-import-circle.js';

// Standard in every runtime, and free of input and output.
const PURE = ['URL', 'TextDecoder', 'TextEncoder', 'atob', 'btoa', 'crypto', 'CryptoKey'];
const impure = Object.keys({ ...globals.browser, ...globals.node, ...globals.webextensions }).filter(
  (name) => !PURE.includes(name) && !(name in globals.es2023),
);
const forbid = (message, ...group) => ({ 'no-restricted-imports': ['error', { patterns: [{ group, message }] }] });
const PAGES = ['popup', 'options', 'warning', 'welcome', 'help', 'hook', 'pages'];
const BROWSERS = ['chromium', 'firefox'].map((folder) => `src/background/browsers/${folder}/**`);
const ASKS_WHICH = 'Shared code never asks which browser it runs in. Add what differs to Platform.';
const OUTER = [...PAGES, 'background', 'node', 'cli'].map((folder) => `**/${folder}/**`);

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  ts.configs.recommended,
  { files: ['**/*.js'], languageOptions: { globals: globals.node } },
  { files: ['public/*.js'], languageOptions: { globals: globals.browser } },
  {
    files: ['src/**/*.ts', 'scripts/**/*.ts', 'bench/**/*.ts', 'vite.config.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { upshift: { rules: { 'no-import-circle': noImportCircle } } },
    rules: {
      'upshift/no-import-circle': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({
          property,
          message: 'Untrusted text must stay text.',
        })),
      ],
    },
  },
  {
    files: ['background', 'contract', ...PAGES].map((folder) => `src/${folder}/**`),
    ignores: BROWSERS,
    rules: {
      'no-restricted-globals': ['error', { name: 'chrome', message: ASKS_WHICH }],
      'no-restricted-syntax': [
        'error',
        ...[
          'Literal[value=/^(chrom(e|ium)|firefox)$|(moz|chrome)-extension/i]',
          'Identifier[name=/^(is(Chrom|Firefox)|userAgent|getBrowserInfo|declarativeNetRequest)/]',
        ].map((selector) => ({ selector, message: ASKS_WHICH })),
      ],
      ...forbid(ASKS_WHICH, '**/chromium/**', '**/firefox/**', ...PAGES.map((folder) => `**/${folder}/**`)),
    },
  },
  {
    files: ['src/core/**'],
    rules: {
      'no-restricted-syntax': ['error', { selector: '[property.name="canParse"]', message: 'Use tryUrl.' }],
      'no-restricted-globals': ['error', 'globalThis', ...impure],
      ...forbid(
        'The core uses no browser or Node API.',
        'node:*',
        'fs',
        'tar',
        'webextension-*',
        '**/network/**',
        '**/contract/**',
        ...OUTER,
      ),
    },
  },
  {
    files: PAGES.map((folder) => `src/${folder}/**`),
    rules: forbid('Pages reach the background by messages only.', '**/background/**', 'node:*'),
  },
);
