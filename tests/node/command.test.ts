import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import project from '../../package.json';
import { hasData, dataFile } from '../../scripts/samples/real-data.js';
import { COMMAND, folderWith, run, TEST_RULES, upshift } from '../support/files.js';

const rewrite = (input, ...args) => upshift(['rewrite', '--rules', TEST_RULES, ...args], { input });
const BROKEN = '<ruleset name="B">\n<target host="b.org"/>\n<rule from="(" to=""/></ruleset>';

describe('usage', () => {
  it('prints its version and help', async () => {
    expect(await upshift(['--version'])).toMatchObject({ status: 0, stdout: `${project.version}\n` });
    expect(await upshift(['channel', '--help'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('keygen'),
    });
  });

  it.each(['', 'nonsense', 'compile x', 'stats --nonsense', 'dnr x -o y --max-rules=-1'])(
    'exits 2 on %j',
    async (line) => {
      const result = await upshift(line.split(' ').filter(Boolean));
      expect(result).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(/usage/i) });
    },
  );

  it('takes its rules from UPSHIFT_RULES, or else from the starter set', async () => {
    const count = async (env) => JSON.parse((await upshift(['stats', '--json'], { env })).stdout).rulesets;
    expect(await count({ UPSHIFT_RULES: TEST_RULES })).toBe(9);
    expect(await count({})).toBeGreaterThanOrEqual(200);
  });
});

describe('rewrite', () => {
  it('answers arguments', async () => {
    const stdout = 'https://secure.swap.test/\nhttp://none.test\n';
    expect(await rewrite('', 'http://swap.test/', 'http://none.test')).toMatchObject({ status: 0, stdout, stderr: '' });
  });

  it('asks the last source first, with a level or without, and after `compile`', async () => {
    const cwd = folderWith({
      a: 'only-a.org\nwww.both.org\nkept.both.org\n*.deep.both.org',
      b: '<ruleset name="B"><target host="*.both.org"/><exclusion pattern="//kept"/><rule from="^http://" to="https://b."/></ruleset>',
    });
    const urls = ['only-a.org', 'www.both.org', 'kept.both.org', 'x.deep.both.org'].map((host) => `http://${host}/`);
    const both = ['--rules', 'a', '--rules', 'b'];
    await upshift(['compile', 'a', 'b', '-o', 'ab.bin'], { cwd });
    for (const rules of [both, [...both, '--level', 'known'], ['--rules', 'ab.bin']])
      expect((await upshift(['rewrite', ...rules, ...urls], { cwd })).stdout).toBe(
        'https://only-a.org/\nhttps://b.www.both.org/\nhttps://kept.both.org/\nhttps://b.x.deep.both.org/\n',
      );
  });

  it('passes comments, and the files of a playlist, on unchanged', async () => {
    const playlist = (scheme) =>
      `#EXTM3U\n#EXTINF:-1,Café, live\n${scheme}://plain.test/a.ts\nparts/b.ts\n  # http://plain.test/\n`;
    expect(await rewrite(playlist('http'))).toMatchObject({ status: 0, stdout: playlist('https'), stderr: '' });
    expect(await rewrite('# Mine\nparts/b.ts\n')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^standard input:2: .*\n$/),
    });
  });

  it.each(['a.example/x', 'a.example:80/x', 'localhost:3000'])('refuses %s, which has no scheme', async (url) => {
    expect(await rewrite('', url, 'tel:123')).toMatchObject({
      status: 1,
      stdout: `${url}\ntel:123\n`,
      stderr: `argument 1: "${url}" is not a valid URL\n`,
    });
  });

  it('keeps the columns after a URL', async () => {
    const { stdout } = await rewrite('http://plain.test/\t200\tok\nhttp://plain.test/ 200\nhttp://plain.test/a b\n');
    expect(stdout).toBe('https://plain.test/\t200\tok\nhttps://plain.test/ 200\nhttps://plain.test/a b\n');
  });

  it('echoes an invalid line byte for byte, names it, and goes on', async () => {
    const { status, bytes, stderr } = await rewrite(
      Buffer.from('no URL\nhttp://plain.test/caf\xe9\n\nhttp://plain.test/', 'latin1'),
    );
    expect(bytes.toString('latin1')).toBe('no URL\nhttp://plain.test/caf\xe9\n\nhttps://plain.test/\n');
    expect(stderr).toMatch(/^standard input:1: .* is not a valid URL\nstandard input:2: the line is not UTF-8.*\n$/);
    expect(status).toBe(1);
  });

  it.each(['utf8', 'utf16le'])('reads %s with a byte-order mark and CRLF', async (encoding) => {
    const { stdout } = await rewrite(Buffer.from('\ufeffhttp://bücher.test/\r\nhttp://none.test/\r\n', encoding));
    expect(stdout).toBe('https://xn--bcher-kva.test/\nhttp://none.test/\n');
  });

  it('echoes a line past the limit, and goes on', async () => {
    const long = `http://plain.test/${'a'.repeat(5_000_000)}`;
    const { stdout, stderr } = await rewrite(`${long}\nhttp://plain.test/\n`);
    expect(stdout === `${long}\nhttps://plain.test/\n`).toBe(true);
    expect(stderr).toBe('standard input:1: the URL is larger than the limit of 2 MiB\n');
  });

  it.skipIf(process.platform === 'win32')('ends quietly when its reader leaves', async () => {
    const script = 'yes http://plain.test/ 2>&- | "$0" "$1" rewrite --rules "$2" | head -n 1; exit ${PIPESTATUS[1]}';
    const result = await run('bash', ['-c', script, process.execPath, COMMAND, TEST_RULES]);
    expect(result).toMatchObject({ status: 0, stdout: 'https://plain.test/\n', stderr: '' });
  });
});

it('explains a URL in words and as JSON', async () => {
  const explain = (...args) => upshift(['explain', '--rules', TEST_RULES, 'http://paths.test/plain/', ...args]);
  expect((await explain()).stdout).toContain('"Paths" excludes it by ^http://paths\\.test/plain/');
  expect(JSON.parse((await explain('--json')).stdout).steps).toMatchObject([{ ruleset: 'Paths', kind: 'excluded' }]);
});

describe('compile', () => {
  it('skips a broken ruleset and names it; with --strict it fails and leaves the old file', async () => {
    const source = folderWith({ 'a.txt': 'a.org', 'B.XML': BROKEN });
    const output = join(folderWith(), 'rules.bin');
    const lenient = await upshift(['compile', source, '-o', output]);
    expect([lenient.status, lenient.stderr]).toEqual([
      0,
      expect.stringContaining('B.XML:3: <rule from> is not a valid'),
    ]);
    expect((await upshift(['compile', source, TEST_RULES, '-o', output, '--strict'])).status).toBe(1);
    const { stdout } = await upshift(['rewrite', '--rules', output, 'http://a.org/', 'http://plain.test/']);
    expect(stdout).toBe('https://a.org/\nhttp://plain.test/\n');
  });

  it.each([
    ['a missing file', {}, 'source: no such file or folder'],
    ['nothing usable', { 'source/README.md': 'Hello' }, 'source: holds no usable ruleset'],
    [
      'a cut encoded file',
      { source: readFileSync('tests/formats/engine-1.bin').subarray(0, 99) },
      'source: the encoded rules are cut short',
    ],
  ])('exits 1 on %s, with one line and no stack trace', async (_, files, cause) => {
    const { status, stderr } = await upshift(['compile', 'source', '-o', 'out'], { cwd: folderWith(files) });
    expect([status, stderr.split('\n').length, stderr]).toEqual([1, 2, expect.stringContaining(cause)]);
  });
});

describe('check', () => {
  it('passes the starter set', async () => {
    expect(await upshift(['check', 'rules'])).toMatchObject({ status: 0, stdout: '' });
  });

  it('lists findings with their place, as JSON too', async () => {
    const cwd = folderWith({ 'a.xml': BROKEN.replace('(', 'x'), 'b.xml': BROKEN });
    const { status, stdout } = await upshift(['check', '.', '--json'], { cwd });
    expect(status).toBe(1);
    expect(JSON.parse(stdout).findings).toMatchObject([
      { kind: 'invalid', file: 'b.xml', line: 3 },
      { kind: 'unanchored', file: 'a.xml', ruleset: 'B' },
    ]);
  });
});

it('writes DNR rules with a report, and says when they are over budget', async () => {
  const folder = folderWith();
  const json = (name) => JSON.parse(readFileSync(join(folder, name), 'utf8'));
  expect((await upshift(['dnr', TEST_RULES, '-o', folder])).stderr).not.toContain('Over budget');
  expect(json('report.json').hooked.map(({ name }) => name)).toEqual(['Complex', 'Hooked']);
  expect((await upshift(['dnr', TEST_RULES, '-o', folder, '--max-rules', '20'])).stderr).toContain('Over budget');
  const files = json('index.json').rulesets.map(({ id }) => `${id}.json`);
  expect(readdirSync(folder).sort()).toEqual([...files, 'index.json', 'report.json'].sort());
});

describe('channel', () => {
  it('makes keys, publishes and verifies, and refuses what would harm subscribers', async () => {
    const cwd = folderWith({ 'hosts.txt': 'a.org' });
    const channel = (line) => upshift(['channel', ...line.split(' ')], { cwd });
    const publish = (more) => channel(`publish hosts.txt --key keys/private.pem ${more}`);
    expect((await channel('keygen -o keys')).status).toBe(0);
    if (process.platform !== 'win32') expect(statSync(join(cwd, 'keys/private.pem')).mode & 0o077).toBe(0);
    expect((await channel('keygen -o keys')).stderr).toContain('exists already');
    expect((await publish('-o keys')).stderr).toContain('lies in the folder that will be served');
    expect((await publish('-o site --timestamp 99999999999')).stderr).toContain('dated in the future');
    expect(existsSync(join(cwd, 'site'))).toBe(false);

    await publish('-o site --timestamp 100');
    await publish('-o site --timestamp 100 --error-rate 0.001');
    expect((await publish('-o site --timestamp 99')).stderr).toContain('subscribers take only a later one');
    expect((await channel('verify site --key keys/public.jwk')).stdout).toMatch(/1 ruleset.*\n.*a Bloom list/);
    writeFileSync(join(cwd, 'site/default.rulesets.100.gz'), 'other');
    expect((await channel('verify site --key keys/public.jwk')).status).toBe(1);
  });

  it.skipIf(!hasData('channel-securedrop')).each([
    ['1625068418', 0, 'is genuine: 25 rulesets'],
    ['1759178721', 0, 'is genuine: 46 rulesets'],
    ['1625864047', 1, 'the signature does not match'],
  ])("judges SecureDrop's release %s", async (timestamp, status, words) => {
    const folder = dataFile('channel-securedrop');
    const key = join(
      folder,
      readdirSync(folder).find((name) => /\.(?:jwk|pem)$/.test(name)),
    );
    const result = await upshift(['channel', 'verify', folder, '--key', key, '--timestamp', timestamp]);
    expect([result.status, result.stdout + result.stderr]).toEqual([status, expect.stringContaining(words)]);
  });
});
