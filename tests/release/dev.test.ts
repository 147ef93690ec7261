import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { findBrowser } from '../../scripts/browser/find.js';
import { loopbackFlags } from '../../scripts/browser/launch.js';
import { Network } from '../../scripts/browser/network.js';
import { until } from '../support/driver.js';
import { folderWith } from '../support/files.js';

it('shows a change to the background or to a page in the browser, and outlives a broken build', async ({
  annotate,
}) => {
  const cwd = folderWith();
  const files = ['LICENSE', 'manifest.json', 'package.json', 'tsconfig.json', 'vite.config.ts'];
  for (const name of ['src', 'public', 'rules', 'scripts', ...files])
    cpSync(name, join(cwd, name), { recursive: true });
  symlinkSync(resolve('node_modules'), join(cwd, 'node_modules'), 'junction');
  const network = await Network.start();
  const env = {
    ...process.env,
    NODE_ENV: '',
    UPSHIFT_RULES: '',
    UPSHIFT_SITES: '',
    UPSHIFT_CHROMIUM: findBrowser('chromium'),
  };
  const dev = spawn(
    process.execPath,
    ['--import', 'tsx', 'scripts/dev.ts', '--headless', ...loopbackFlags(network.port)],
    { cwd, env },
  );
  let said = '';
  dev.stderr.on('data', (text) => (said += text));
  onTestFinished(async () => {
    if (dev.kill()) await once(dev, 'exit');
    network.close();
  });
  await until('the browser', () => said.includes('Watching'), 90);

  const [background, page] = ['src/background/browsers/chromium/index.ts', 'src/help/help.ts'].map((path) =>
    join(cwd, path),
  );
  const ask = (name) => `void fetch('https://dev.test/${name}');\n`;
  const asked = (name) => until(name, () => network.seen.some(({ url }) => url === `https://dev.test/${name}`), 60);
  const start = Date.now();
  appendFileSync(background, `${ask('background')} void chrome.tabs.create({ url: 'src/help/index.html' });\n`);
  await asked('background');
  await annotate(`${Date.now() - start} ms from the change to the browser`);

  const whole = readFileSync(page, 'utf8');
  writeFileSync(page, `${whole} const = ;`);
  await until('the error', () => said.includes('help.ts'), 60);
  writeFileSync(page, whole + ask('page'));
  await asked('page');
  expect(dev.exitCode).toBeNull();
});
