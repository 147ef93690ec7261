import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const sourceFor = (from, specifier) => resolve(dirname(from), specifier).replace(/\.js$/, '.ts');
const known = new Map();

function importsOf(file) {
  if (!known.has(file)) {
    const { importedFiles } = ts.preProcessFile(existsSync(file) ? readFileSync(file, 'utf8') : '');
    const own = importedFiles.filter(({ fileName }) => fileName.startsWith('.'));
    known.set(
      file,
      own.map(({ fileName }) => sourceFor(file, fileName)),
    );
  }
  return known.get(file);
}

function wayTo(goal, file, seen) {
  if (file === goal) return [file];
  if (seen.has(file)) return undefined;
  seen.add(file);
  for (const next of importsOf(file)) {
    const rest = wayTo(goal, next, seen);
    if (rest) return [file, ...rest];
  }
  return undefined;
}

/** The usual plugins pass over imports of types, though a reader must follow those too. */
export const noImportCircle = {
  create({ filename, report }) {
    const check = ({ source }) => {
      const circle = source?.value?.startsWith('.') && wayTo(filename, sourceFor(filename, source.value), new Set());
      if (circle)
        report({
          node: source,
          message: `Imports run in a circle: ${circle.map((file) => relative('.', file)).join(' → ')}`,
        });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
