import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { median } from './measure.js';

/** The time and the peak memory of each subcommand and export, each in a process of its own. `fetch` and `probe` wait for a network. */

const SIZES = { small: 10, usual: 10_000, 'ten times that': 100_000 };
const COMMAND = resolve('dist/lib/cli/main.js');
const folder = mkdtempSync(join(tmpdir(), 'upshift-bench-'));
const PEAK = join(folder, 'peak');

/** One in five rulesets has a pattern and an exclusion, as in EFF's corpus. */
function rulesetFor(i: number): string {
  const rule =
    i % 5 === 0
      ? `<exclusion pattern="^http://site${i}\\.org/old/"/><rule from="^http://(?:www\\.)?site${i}\\.org/" to="https://www.site${i}.org/"/>`
      : '<rule from="^http:" to="https:"/>';
  return `<ruleset name="Site ${i}"><target host="site${i}.org"/><target host="www.site${i}.org"/>${rule}</ruleset>`;
}

function measure(args: string[], cwd: string, input?: string): { ms: number; megabytes: number } {
  const probe = `import { writeFileSync } from 'node:fs'; process.on('exit', () => writeFileSync(${JSON.stringify(PEAK)}, String(process.resourceUsage().maxRSS)));`;
  const env = { PATH: process.env.PATH, XDG_CACHE_HOME: folder };
  const start = performance.now();
  const all = ['--import', `data:text/javascript,${encodeURIComponent(probe)}`, ...args];
  const { status, stderr } = spawnSync(process.execPath, all, { cwd, env, input: input ?? '', maxBuffer: 1e9 });
  if (status !== 0) throw new Error(`${args.join(' ')}: ${stderr}`);
  return { ms: performance.now() - start, megabytes: Number(readFileSync(PEAK, 'utf8')) / 1024 };
}

const command = (line: string): string[] => [COMMAND, ...line.split(' ')];
function program(body: string): string[] {
  const [core, node] = ['core', 'node'].map((name) => pathToFileURL(resolve(`dist/lib/${name}/index.js`)));
  const imports = `import * as core from '${core}'; import * as node from '${node}'; import { readFileSync as read } from 'node:fs';`;
  return ['--input-type=module', '-e', imports + body];
}

const CASES: Record<string, string[]> = {
  compile: command('compile rules.xml -o rules.bin'),
  '--version': command('--version'),
  'rewrite URL': command('rewrite --rules rules.bin http://site1.org/'),
  'rewrite < URLs': command('rewrite --rules rules.bin'),
  explain: command('explain --rules rules.bin http://site0.org/'),
  stats: command('stats --rules rules.bin'),
  check: command('check rules.xml'),
  dnr: command('dnr rules.xml -o dnr'),
  'channel publish': command('channel publish rules.xml --key ../keys/private.pem -o channel'),
  'channel verify': command('channel verify channel --key ../keys/public.jwk'),
  parseRulesets: program(`core.parseRulesets(read('rules.xml'))`),
  'the same, compile': program(`core.compile(core.parseRulesets(read('rules.xml')))`),
  decode: program(`core.decode(read('rules.bin')).tryRewrite('http://site1.org/')`),
  'parse, encodeToPath': program(`await node.encodeToPath(await node.parse('rules.xml'), 'again.bin')`),
};

try {
  measure(command('channel keygen -o keys'), folder);
  const rows = new Map(Object.keys(CASES).map((name) => [name, [] as string[]]));
  for (const [size, count] of Object.entries(SIZES)) {
    const cwd = join(folder, String(count));
    mkdirSync(cwd);
    writeFileSync(join(cwd, 'rules.xml'), Array.from({ length: count }, (_, i) => rulesetFor(i)).join('\n'));
    const urls = Array.from({ length: 10 * count }, (_, i) => `http://site${i}.org/a`).join('\n');
    for (const [name, args] of Object.entries(CASES)) {
      // Node's own start is measured between the runs, so that each ratio is of one moment.
      const runs = Array.from({ length: size === 'small' || args.includes('rules.bin') ? 5 : 1 }, () => {
        const own = measure(args, cwd, name.includes('<') ? urls : undefined);
        return { ...own, ratio: own.ms / measure(['-e', '0'], cwd).ms };
      });
      const ratio = median(runs.map((run) => run.ratio));
      rows.get(name)!.push(`${ratio.toFixed(1)}× ${runs[0]!.megabytes.toFixed(0).padStart(4)} MB`.padStart(18));
    }
  }
  console.log(
    `Against \`node -e 0\`, on ${Object.values(SIZES).join(', ')} generated rulesets, with ten URLs for each.`,
  );
  for (const [name, cells] of rows) console.log(`  ${name.padEnd(22)}${cells.join('')}`);
} finally {
  rmSync(folder, { recursive: true });
}
