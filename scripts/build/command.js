import { build } from 'vite';

/** Node takes longer to find and link a hundred small modules than most commands take to run, so the command is bundled. */
export function bundleCommand(outDir) {
  return build({
    configFile: false,
    publicDir: false,
    logLevel: 'error',
    // What only some commands load, and on demand, stays in its package.
    ssr: { noExternal: true, external: ['undici', 'write-file-atomic'] },
    resolve: { alias: { 'tldts/dist/cjs': 'tldts/dist/es6' } },
    build: {
      ssr: 'src/cli/main.ts',
      outDir,
      license: { fileName: 'THIRD-PARTY.md' },
      rolldownOptions: { optimization: { inlineConst: false }, output: { chunkFileNames: '[name]-[hash].js' } },
    },
  });
}
