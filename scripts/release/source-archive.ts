import { basename, join, resolve } from 'node:path';
import project from '../../package.json' with { type: 'json' };
import { STARTER_RULES } from '../../src/node/defaults.js';
import type { RulesInfo } from '../../src/contract/views.js';
import { ROOT } from '../build/folders.js';
import { geckoId } from '../build/manifests.js';
import { noticeFiles } from '../build/notices.js';
import { type Files, filesAt, zipFiles } from './zip.js';

/** Named one by one, so that nothing else in the checkout, such as a private key, can slip in. */
export const SOURCE = [
  ...[
    'src',
    'public',
    'rules',
    'scripts',
    'docs',
    'LICENSE',
    'README.md',
    'CONTRIBUTING.md',
    'CHANGELOG.md',
    'SECURITY.md',
    'manifest.json',
  ],
  ...['package.json', 'package-lock.json', 'tsconfig.json', 'tsconfig.lib.json', 'vite.config.ts'],
];

const isHidden = ([path]: Files[0]): boolean => /(?:^|\/)\./.test(path);
const quoted = (text: string): string => `'${text.replaceAll("'", String.raw`'\''`)}'`;

/** What Mozilla's reviewers need to make the same add-on: the code, the rules and the list that went in, and how. */
export function sourceArchive(rules: string, sites: string | undefined, info: RulesInfo): Uint8Array {
  // A host list is named after its file, so the name stays.
  const rulesCopy = resolve(rules) === STARTER_RULES ? undefined : `inputs/rules/${basename(resolve(rules))}`;
  const sitesCopy = sites && `inputs/sites/${basename(resolve(sites))}`;
  const variables = {
    UPSHIFT_RULES: rulesCopy ?? 'rules',
    UPSHIFT_SITES: sitesCopy ?? '',
    UPSHIFT_ADDON_ID: geckoId(),
  };
  const texts = {
    ...Object.fromEntries(Object.entries(noticeFiles(info)).map(([name, text]) => [`inputs/${name}`, text])),
    'BUILD.txt': `With Node.js ${project.engines.node}, run this in a POSIX shell, in this folder:

${Object.entries(variables)
  .map(([name, value]) => `export ${name}=${quoted(value)}`)
  .join('\n')}
npm run package

It installs the locked npm packages, downloads nothing else, and writes
dist/upshift-${project.version}-firefox.zip, byte for byte the add-on that came with this archive.
`,
  };
  const files: Files = [
    ...SOURCE.flatMap((path) => filesAt(join(ROOT, path), path)),
    ...(rulesCopy ? filesAt(rules, rulesCopy) : []),
    ...(sites ? filesAt(sites, sitesCopy) : []),
    ...Object.entries(texts).map(([path, text]): Files[0] => [path, Buffer.from(text)]),
  ];
  return zipFiles(files.filter((file) => !isHidden(file)));
}
