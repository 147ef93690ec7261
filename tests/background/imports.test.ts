import { beforeEach, describe, expect, it } from 'vitest';
import { World } from '../support/fake/world.js';
import { LISTS } from '../support/lists.js';

const rule = (name, host, to) =>
  `<ruleset name="${name}"><target host="${host}"/><rule from="^http://[^/]+/" to="https://${to}/"/></ruleset>`;

let world;
beforeEach(async () => void (world = await World.start('chromium')));

it('imports each format of list that the command reads', async () => {
  for (const [file, content] of Object.entries(LISTS))
    expect(await world.send('importRules', { file, base64: Buffer.from(content).toString('base64') })).toEqual({
      added: 1,
      problems: [],
    });
  expect(await world.destination('http://shop.example/')).toBe('https://shop.example/');
});

it.each([
  [
    "HTTPS Everywhere's file of 2017",
    {
      changed: true,
      prefs: { http_nowhere_enabled: true, global_enabled: true },
      rule_toggle: { Wild: 'false' },
      custom_rulesets: [rule('Old', 'a.test', 'a.test')],
    },
    { level: 'strict', switches: { 'packaged/Wild': false }, rulesets: [{ name: 'Old' }] },
  ],
  [
    "HTTPZ's backup",
    {
      ignorePeriod: 7,
      whitelist: { 'a.test': null },
      incognitoWhitelist: { 'secret.test': null },
      knownSecure: { 'b.test': null },
      ignored: { 'c.test': Date.now(), 'old.test': 1e12 },
    },
    {
      allowances: [
        { host: 'a.test', reach: 'site' },
        { host: 'c.test', reach: 'host' },
      ],
      rulesets: [{ targets: ['b.test'] }],
    },
  ],
])('imports %s', async (_, content, wanted) => {
  await world.send('importSettings', { file: 'a.json', base64: btoa(JSON.stringify(content)) });
  expect(JSON.parse(await world.send('exportSettings'))).toMatchObject(wanted);
});

it('keeps a rule off when it is renamed', async () => {
  await world.send('saveRules', { text: rule('Old', 'a.test', 'a.test') });
  await world.send('switchRuleset', { layer: 'user', name: 'Old', on: false });
  await world.send('saveRules', { text: rule('New', 'a.test', 'a.test'), replaces: 'Old' });
  expect(await world.destination('http://a.test/')).toBe('http://a.test/');
  expect((await world.send('options')).switched).toMatchObject([{ name: 'New' }]);
});

const upload = (content) => ({ file: 'a.json', base64: btoa(JSON.stringify(content)) });

it.each([
  ["Chrome's", { HttpAllowlist: ['[*.]a.org', 'b.org'] }],
  ["Firefox's", { policies: { HttpAllowlist: ['[*.]a.org', 'http://b.org'] } }],
])('imports the HttpAllowlist of %s policy', async (_, content) => {
  await world.send('importSettings', upload(content));
  expect((await world.send('options')).allowances).toMatchObject([
    { host: 'a.org', reach: 'domain' },
    { host: 'b.org', reach: 'host' },
  ]);
});

describe('a host that may use HTTP', () => {
  const ENTRIES = ['listed.org:8080', '198.51.100.0/24'];
  const policy = { httpsOnly: true, httpHosts: ENTRIES };
  it.each([
    ['typed', {}, (own) => own.send('exclude', { sites: ENTRIES, until: 'always' })],
    ['imported', {}, (own) => own.send('importSettings', upload({ HttpAllowlist: ENTRIES }))],
    ['managed', { storage: { managed: policy } }, () => undefined],
  ])('has the same reach if it is %s, also after a restart', async (_, options, add) => {
    const own = await World.start('firefox', options);
    if (!options.storage) await own.send('setLevel', { level: 'strict' });
    await add(own);
    await own.restart();
    const hosts = ['listed.org:8080', '198.51.100.77', 'listed.org', 'x.listed.org:8080', '198.51.101.1'];
    const plain = [];
    for (const host of hosts) if ((await own.destination(`http://${host}/`)).startsWith('http:')) plain.push(host);
    expect(plain).toEqual(hosts.slice(0, 2));
  });

  it.each(['co.uk', 'github.io', '[*.]blogspot.com'])('is refused if it is all of %s', async (site) => {
    await expect(world.send('exclude', { sites: [site], until: 'always' })).rejects.toThrow(site.replace('[*.]', ''));
    expect(await world.send('exclude', { sites: ['me.github.io'], until: 'always' })).toEqual(['me.github.io']);
  });
});

it("does not take another extension's whitelist for HTTPZ's", async () => {
  await expect(world.send('previewImport', upload({ whitelist: ['shop.org'] }))).rejects.toThrow(
    'This is not a settings file of Upshift',
  );
});

it('warns of a file that switches Upshift off, or spares a whole ending', async () => {
  const own = JSON.parse(await world.send('exportSettings'));
  const allowances = [{ host: 'com', reach: 'site', cause: 'user' }];
  expect((await world.send('previewImport', upload({ ...own, enabled: false, allowances }))).cautions).toEqual([
    expect.stringContaining('switched off'),
    expect.stringContaining('ends in .com'),
  ]);
});

it('gives each of 3,000 rulesets of one name a name of its own', async () => {
  const text = Array.from(
    { length: 3000 },
    (_, i) => `<ruleset name="A"><target host="h${i}.org"/><rule from="^http:" to="https:"/></ruleset>`,
  );
  await world.send('importRules', { file: 'a.xml', base64: btoa(`<all>${text.join('')}</all>`) });
  expect(new Set(await world.send('findRules', { text: 'A' })).size).toBe(3000);
});

it('undoes "Always use HTTPS" without touching a rule of the same name', async () => {
  await world.send('saveRules', { text: rule('a.test', 'b.test', 'c.test') });
  const before = await world.send('exportRules');
  const undo = await world.send('alwaysUpgrade', { host: 'a.test' });
  expect(await world.destination('http://a.test/')).toBe('https://a.test/');
  await world.send('undo', undo);
  expect(await world.send('exportRules')).toBe(before);
});

it('brings a deleted rule back in its place, with its switch', async () => {
  for (const name of ['a', 'b', 'c']) await world.send('saveRules', { text: rule(name, `${name}.test`, 'to.test') });
  await world.send('switchRuleset', { layer: 'user', name: 'b', on: false });
  const before = await world.send('exportSettings');
  const undo = await world.send('deleteRule', { name: 'b' });
  expect(await world.send('findRules', { text: 'http://b.test/page' })).toEqual([]);
  await world.send('undo', undo);
  expect([await world.send('exportSettings'), await world.send('findRules', { text: 'http://b.test/page' })]).toEqual([
    before,
    ['b'],
  ]);
});

it('cautions against a rule that can never match', async () => {
  const text = '<ruleset name="A"><target host="a.test"/><rule from="^https:" to="https:"/></ruleset>';
  expect((await world.send('saveRules', { text })).cautions).toEqual([expect.stringContaining('will never match')]);
});

it.each([
  [
    'a rule that names a missing group',
    () =>
      world.send('saveRules', {
        text: '<ruleset name="A"><target host="a.org"/><rule from="^http://(a)" to="https://$3/"/></ruleset>',
      }),
    'uses $3, but its pattern has no such group',
  ],
  [
    'a wrong level',
    async () =>
      world.send('importSettings', upload({ ...JSON.parse(await world.send('exportSettings')), level: 'most' })),
    'it is "most", but must be "known" or "all" or "strict"',
  ],
  [
    'a registry file',
    () =>
      world.send('previewImport', {
        file: 'a.reg',
        base64: Buffer.from('\ufeffWindows Registry Editor Version 5.00\r\n', 'utf16le').toString('base64'),
      }),
    'a.reg: this is a Windows registry file',
  ],
])('refuses %s in a sentence', async (_, attempt, cause) => {
  await expect(attempt()).rejects.toThrow(cause);
});
