import { beforeEach, expect, it } from 'vitest';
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
