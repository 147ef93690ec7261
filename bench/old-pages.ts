import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { startFirefox } from '../scripts/browser/firefox.js';
import { launchChromium, type LaunchOptions } from '../scripts/browser/launch.js';
import type { BrowserName } from '../scripts/browser/machine.js';
import { REPAIR_FROM_START } from '../src/contract/repair.js';
import { onStage, type Stage } from './contestants.js';
import { fetchLibraries, nameInMark, webOf } from './old-pages/stand-ins.js';

/** Real old pages, with Upshift and without, each against the same page over plain HTTP. */

const CLONES = process.env.UPSHIFT_OLD_PAGES;
const PAGES = readFileSync('bench/old-pages/list.tsv', 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((line, i) => {
    const [repository, , path] = line.split('\t') as [string, string, string];
    return { host: `old-page-${i}.org`, clone: resolve(CLONES ?? '', repository), repository, path };
  });
type OldPage = (typeof PAGES)[0];

interface Tab {
  goto(url: string): Promise<unknown>;
  evaluate(code: string): Promise<unknown>;
  on(event: 'pageerror', listener: (error: unknown) => void): unknown;
}

interface Visit {
  /** The styles that applied, the scripts that ran and the frames that loaded. */
  parts: string[];
  errors: string[];
  loads: number;
  plaintext: number;
}

const QUIET_MS = 1200;
const MARKS = `[...getComputedStyle(document.documentElement)].filter((name) => /^--(style|script)-/.test(name)).join(' ')`;
let current = PAGES[0]!;

async function watch({ network }: Stage, tab: Tab, errors: string[], start: string): Promise<Visit> {
  network.seen.length = 0;
  errors.length = 0;
  await tab.evaluate(`void setTimeout(() => { ${start} })`);
  const isOfBrowser =
    /\/\/[^/]*\b(?:mozilla|firefox|gvt1|clients\d\.google|accounts\.google|update\.googleapis)\b|favicon/;
  const seen = (): typeof network.seen => network.seen.filter(({ url }) => !isOfBrowser.test(url));
  for (let count = -1; count !== seen().length; await pause(QUIET_MS)) count = seen().length;
  const isPage = (url: string): boolean => url.endsWith(`//${current.host}/${current.path}`);
  const frames = seen().filter(({ url, headers }) => headers.accept?.startsWith('text/html') && !isPage(url));
  const marks = String(await tab.evaluate(MARKS)).split(' ');
  return {
    parts: [...marks.map(nameInMark), ...frames.map(({ url }) => `frame ${new URL(url).host}`)],
    // Firefox's driver reports the browser's own warnings as errors of the page.
    errors: errors.filter((error) => !/^Error: (?:Blocked loading mixed|Mixed Content)/.test(error)),
    loads: seen().filter(({ url }) => isPage(url)).length,
    plaintext: seen().filter(({ url, headers }) => url.startsWith('http:') && (isPage(url) || headers.referer)).length,
  };
}

type Visitor = (start: string) => Promise<Visit>;

async function withVisitor(
  stage: Stage,
  name: BrowserName,
  options: LaunchOptions,
  work: (follow: (page: OldPage, scheme: string) => Promise<Visit>, run: Visitor) => Promise<void>,
): Promise<void> {
  const all = { ...options, proxy: stage.network.port, authority: stage.network.authority.cert };
  const browser = await (name === 'chromium'
    ? launchChromium(all)
    : startFirefox({ ...all, networkEnabled: false, isolatesSites: true }));
  try {
    await pause(options.extension ? 8000 : 0);
    const tab: Tab = await browser.newPage();
    const errors: string[] = [];
    tab.on('pageerror', (error) => errors.push(String(error).split('\n')[0]!.replaceAll('https:', 'http:')));
    const run: Visitor = (start) => watch(stage, tab, errors, start);
    await work(async (page, scheme) => {
      await tab.goto('https://links.org/');
      current = page;
      return run(`location.href = '${scheme}://${page.host}/${page.path}'`);
    }, run);
  } finally {
    await browser.close();
  }
}

function faultsOf(visit: Visit, overHttp: Visit): string[] {
  return [
    ...overHttp.parts.filter((part) => !visit.parts.includes(part)).map((part) => `lacks ${part}`),
    ...visit.errors.filter((error) => !overHttp.errors.includes(error)),
    ...(visit.loads === 1 ? [] : [`${visit.loads} requests for the page`]),
    ...(visit.plaintext === 0 ? [] : [`${visit.plaintext} requests in plaintext`]),
  ];
}

async function measure(stage: Stage, name: BrowserName): Promise<void> {
  const overHttp = new Map<OldPage, Visit>();
  await withVisitor(stage, name, {}, async (follow) => {
    for (const page of PAGES) overHttp.set(page, await follow(page, 'http'));
  });
  await withVisitor(stage, name, { ownUpgrades: true }, async (follow) => {
    let working = 0;
    for (const page of PAGES) if (faultsOf(await follow(page, 'https'), overHttp.get(page)!).length === 0) working++;
    console.log(`\n${name} alone: ${working} of ${PAGES.length} pages work.`);
  });
  for (const asksBeforeHttp of name === 'chromium' ? [false, true] : [false])
    await withVisitor(
      stage,
      name,
      { extension: stage.extension(name, 'whole'), ownUpgrades: true, asksBeforeHttp },
      async (follow, run) => {
        for (const scheme of ['https', 'http']) {
          const counts = { unasked: 0, afterButton: 0 };
          for (const page of PAGES) {
            const faults = faultsOf(await follow(page, scheme), overHttp.get(page)!);
            if (faults.length === 0) {
              counts.unasked++;
              continue;
            }
            // This is all that the popup's button does.
            const again = await run(`sessionStorage.setItem('${REPAIR_FROM_START}', 'yes'); location.reload()`);
            const left = faultsOf(again, overHttp.get(page)!);
            if (left.length === 0) counts.afterButton++;
            console.log(
              `    ${page.repository}/${page.path}: ${faults.join('; ')}. After the button: ${left.join('; ') || 'works'}`,
            );
          }
          const setUp = `${name}${asksBeforeHttp ? ' that asks before HTTP' : ''} with Upshift, by an ${scheme}: link`;
          console.log(`  ${setUp}: ${counts.unasked} work, and ${counts.afterButton} more after "Repair and reload".`);
        }
      },
    );
}

const missing = PAGES.find(({ clone, path }) => !existsSync(join(clone, path)));
if (!CLONES) {
  console.log(
    'Skipped. Set UPSHIFT_OLD_PAGES to a folder with a clone OWNER/NAME of each repository in bench/old-pages/list.tsv.',
  );
} else if (missing) {
  console.error(
    `${join(missing.clone, missing.path)} is missing. Check out the commit that bench/old-pages/list.tsv names.`,
  );
  process.exitCode = 1;
} else {
  const libraries = mkdtempSync(join(tmpdir(), 'upshift-libraries-'));
  try {
    fetchLibraries(libraries);
    await onStage(async (stage) => {
      stage.network.responders.add(webOf(libraries, () => current));
      for (const name of ['chromium', 'firefox'] as const) await measure(stage, name);
    });
  } finally {
    rmSync(libraries, { recursive: true });
  }
}
