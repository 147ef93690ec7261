import { execFile } from 'node:child_process';
import type { KeyObject } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { XMLBuilder } from 'fast-xml-parser';
import { say, step } from '../../src/cli/output.js';
import { sha256Hex } from '../../src/core/bytes.js';
import { messageOf, UpshiftError } from '../../src/core/errors.js';
import { writeAtomically } from '../../src/node/files.js';
import { canSandbox, ensureBrowser } from '../browser/find.js';
import { OFFLINE_FLAGS } from '../browser/launch.js';
import { geckoId } from '../build/manifests.js';
import { chromeIdOf, type Hosting } from './self-hosting.js';
import { extensionFiles, type Files, zipFiles } from './zip.js';

type Manifest = { browser_specific_settings: { gecko: object } };

function withManifest(folder: string, change: (manifest: Manifest) => object): Files {
  const changed = (bytes: Uint8Array): Uint8Array =>
    Buffer.from(JSON.stringify(change(JSON.parse(String(bytes)) as Manifest), null, 2));
  return extensionFiles(folder).map(([path, bytes]) => [path, path === 'manifest.json' ? changed(bytes) : bytes]);
}

/** Chromium's own packer signs it. That reads a key only as PKCS #8, from a file. */
async function crxOf(files: Files, key: KeyObject): Promise<Uint8Array> {
  const browser = await ensureBrowser('chromium');
  const scratch = mkdtempSync(join(tmpdir(), 'upshift-crx-'));
  const [folder, keyFile] = [join(scratch, 'upshift'), join(scratch, 'key.pem')];
  try {
    for (const [path, bytes] of files) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), bytes);
    }
    writeFileSync(keyFile, key.export({ type: 'pkcs8', format: 'pem' }), { mode: 0o600 });
    const flags = [
      `--pack-extension=${folder}`,
      `--pack-extension-key=${keyFile}`,
      `--user-data-dir=${join(scratch, 'profile')}`,
      '--no-message-box',
      ...OFFLINE_FLAGS,
    ];
    const said = await promisify(execFile)(browser, canSandbox(browser) ? flags : [...flags, '--no-sandbox']).then(
      ({ stderr }) => stderr,
      messageOf,
    );
    if (!existsSync(`${folder}.crx`))
      throw new UpshiftError(`could not pack the extension: ${said.trim()}`, { file: browser });
    return readFileSync(`${folder}.crx`);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

async function forChrome(
  folder: string,
  version: string,
  key: KeyObject,
  updateUrl: string | undefined,
): Promise<Files> {
  const [name, appid] = [`upshift-${version}.crx`, chromeIdOf(key)];
  const files = withManifest(folder, (manifest) => ({
    ...manifest,
    update_url: updateUrl && `${updateUrl}updates.xml`,
  }));
  const crx = await crxOf(files, key);
  say(`The extension's id in Chrome and Edge is ${appid}.`);
  if (!updateUrl) return [[name, crx]];
  const updates = {
    '?xml': { $version: '1.0', $encoding: 'UTF-8' },
    gupdate: {
      $xmlns: 'http://www.google.com/update2/response',
      $protocol: '2.0',
      app: { $appid: appid, updatecheck: { $codebase: updateUrl + name, $version: version } },
    },
  };
  const xml = new XMLBuilder({
    ignoreAttributes: false,
    attributeNamePrefix: '$',
    format: true,
    suppressEmptyNode: true,
  }).build(updates);
  return [
    [name, crx],
    ['updates.xml', Buffer.from(xml)],
  ];
}

async function forFirefox(folder: string, version: string, updateUrl: string): Promise<Files> {
  const name = `upshift-${version}.xpi`;
  const xpi = zipFiles(
    withManifest(folder, ({ browser_specific_settings: own, ...manifest }) => ({
      ...manifest,
      browser_specific_settings: { ...own, gecko: { ...own.gecko, update_url: `${updateUrl}updates.json` } },
    })),
  );
  // Signing changes the file. So it has a hash only where Firefox demands one, which is over HTTP.
  const hash = updateUrl.startsWith('http:') && { update_hash: `sha256:${await sha256Hex(xpi)}` };
  const updates = { addons: { [geckoId()]: { updates: [{ version, update_link: updateUrl + name, ...hash }] } } };
  // A policy names one address for good, from which each new computer installs.
  return [
    [name, xpi],
    ['upshift.xpi', xpi],
    ['updates.json', Buffer.from(`${JSON.stringify(updates, null, 2)}\n`)],
  ];
}

/** Writes `self-hosted` beside the built extensions in `folder`. Each update manifest follows its package. Gives the files. */
export async function writeHostedPackages(
  { chromeKey, updateUrl }: Hosting,
  folder: string,
  version: string,
): Promise<string[]> {
  if (chromeKey || updateUrl) step('Packing for your own server');
  if (updateUrl && !chromeKey)
    say('UPSHIFT_CHROME_KEY is not set, so only Firefox gets a package for your own server.');
  const files = [
    ...(chromeKey ? await forChrome(join(folder, 'chrome'), version, chromeKey, updateUrl) : []),
    ...(updateUrl ? await forFirefox(join(folder, 'firefox'), version, updateUrl) : []),
  ];
  const pathOf = (name: string): string => join(folder, 'self-hosted', name);
  for (const [name, bytes] of files) await writeAtomically(pathOf(name), bytes);
  return files.map(([name]) => pathOf(name));
}
