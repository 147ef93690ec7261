import { join } from 'node:path';
import { expect, it } from 'vitest';
import { compile, decode, parseRulesets } from '../../src/core/index.js';
import { parse } from '../../src/node/index.js';
import { FAKES, World } from '../support/fake/world.js';
import { folderWith, run, TEST_RULES, TEST_SITES, upshift } from '../support/files.js';

const SOURCES = ['--rules', TEST_RULES, '--sites', TEST_SITES];
const URLS = [
  ...['plain.test/', 'plain.test:8080/', 'swap.test/a', 'moved.test/', 'paths.test/plain/', 'hooked.test/a/a/'],
  ...['listed.org/', 'old.org/', 'new.org/', 'new.org:8080/', 'nas/', 'fritz.box/', '203.0.113.7/', 'neverssl.com/'],
].map((rest) => `http://${rest}`);

it.each(['known', 'all', 'strict'])("gives the extension's answers at the level %s", async (level) => {
  const { stdout } = await upshift(['rewrite', ...SOURCES, '--level', level, ...URLS]);
  const engine = await parse(TEST_RULES, { sites: TEST_SITES, level });
  for (const name of FAKES) {
    const world = await World.start(name);
    await world.send('setLevel', { level });
    const wanted = [];
    for (const url of URLS) wanted.push(await world.destination(url));
    expect([stdout.trim().split('\n'), URLS.map((url) => engine.tryRewrite(url))]).toEqual([wanted, wanted]);
  }
});

it("keeps the rules' own answers without a level", async () => {
  const { stdout } = await upshift(['rewrite', ...SOURCES, 'http://moved.test/', 'http://new.org/']);
  expect(stdout).toBe('https://elsewhere.test/\nhttp://new.org/\n');
  expect(Object.keys((await parse(TEST_RULES)).explain('http://moved.test/'))).toEqual(['url', 'result', 'steps']);
});

it('tells a known HTTP host from an unknown one', async () => {
  const explain = (...more) => upshift(['explain', ...SOURCES, '--level', 'all', ...more]);
  expect((await explain('http://old.org/')).stdout).toContain('The site list knows it as a site on HTTP.');
  expect(JSON.parse((await explain('--json', 'http://new.org/')).stdout)).toMatchObject({ reason: 'try' });
});

it('takes a level in the core, and refuses one that does not exist', async () => {
  const rulesets = parseRulesets('a.org');
  const engines = [compile(rulesets, { level: 'all' }), decode(compile(rulesets).encode(), { level: 'all' })];
  expect(engines.map((one) => one.tryRewrite('http://b.org/'))).toEqual(['https://b.org/', 'https://b.org/']);
  expect(() => engines[0].tryRewrite('not a url')).toThrow('not a url');
  expect(() => compile(rulesets, { level: 'most' })).toThrow('the level is "most"; expected known, all, strict');
  expect(await upshift(['rewrite', '--level', 'most'])).toMatchObject({ status: 2 });
});

it('parses what the command would use if it is given no path', async () => {
  const program = `const { parse } = await import('./src/node/index.ts');
    console.log((await parse()).tryRewrite('http://mine.org/'), (await parse()).tryRewrite('http://github.com/'))`;
  const answers = async (env) =>
    (await run(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', program], { env })).stdout;
  expect(await answers({})).toBe('http://mine.org/ https://github.com/\n');
  const UPSHIFT_RULES = join(folderWith({ 'mine.txt': 'mine.org' }), 'mine.txt');
  expect(await answers({ UPSHIFT_RULES })).toBe('https://mine.org/ http://github.com/\n');
});

it('answers as at the level `known` from rules that nobody has named', async () => {
  const urls = ['http://www.mozilla.org:8080/', 'http://www.mozilla.org/'];
  const program = `const engine = await (await import('./src/node/index.ts')).parse();
    for (const url of ${JSON.stringify(urls)}) console.log(engine.tryRewrite(url))`;
  const picked = [
    await upshift(['rewrite', ...urls]),
    await run(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', program], { env: {} }),
  ];
  const named = [
    await upshift(['rewrite', '--rules', 'rules', ...urls]),
    await upshift(['rewrite', ...urls], { env: { UPSHIFT_RULES: 'rules' } }),
  ];
  for (const { stdout } of picked) expect(stdout).toBe('http://www.mozilla.org:8080/\nhttps://www.mozilla.org/\n');
  for (const { stdout } of named) expect(stdout).toBe('https://www.mozilla.org:8080/\nhttps://www.mozilla.org/\n');
});

it('does not say that a rule rewrites a URL if the level has decided otherwise', async () => {
  const rules = join(
    folderWith({ a: '<ruleset name="A"><target host="a.org"/><rule from="^http://" to="https://b."/></ruleset>' }),
    'a',
  );
  expect((await upshift(['explain', '--rules', rules, '--level', 'all', 'http://a.org/'])).stdout).toBe(
    `http://a.org/ -> https://a.org/
  "A" would rewrite it by ^http:// -> https://b.
  A page is first tried on its own host. If that fails, the next try is https://b.a.org/\n`,
  );
});
