import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { textOf, until } from '../../support/driver.js';
import { testKeys } from '../../support/channel.js';

const rule = (name, host, to) =>
  `<ruleset name="${name}"><target host="${host}"/>\n<rule from="^http://[^/]+/" to="https://${to}/"/></ruleset>`;

const allowed = (host, reach = 'site') => ({ host, reach, cause: 'user' });

export function optionsPage(browser) {
  const open = () => browser.advanced();
  const outcome = (page, status) =>
    until(status, () => page.evaluate((css) => document.querySelector(`${css}:not([aria-busy])`)?.innerText, status));
  const submit = async (page, field, text, button, status) => {
    await browser.type(page, field, text);
    await browser.click(page, button);
    return outcome(page, status);
  };
  const exclude = (page, text) => submit(page, '#exclusion-input', text, '#exclusion-add', '#exclusion-status');
  const save = (page, text) => submit(page, '#rule-text', text, '#rule-save', '#rule-status');

  it('excludes a site before any visit, however it is typed; searches; removes', async () => {
    const page = await open();
    expect(await exclude(page, ' HTTPS://Plain.TEST:8443/a?b,c ')).toBe('Added plain.test.');
    expect(await exclude(page, 'BÜCHER.test')).toBe('Added bücher.test (xn--bcher-kva.test).');
    expect(await exclude(page, 'ftp://x.test')).toBe('"ftp://x.test" is not a web address');
    expect(await exclude(page, 'co.uk')).toContain('every site that ends in .co.uk');
    expect(await exclude(page, 'my bank')).toContain('“my bank” is not the address of a site');
    expect(await browser.visit('http://plain.test/')).toEqual(['http://plain.test/']);
    await browser.type(page, '#exclusion-search', 'Büch');
    expect(await textOf(page, '#exclusions')).not.toContain('plain.test');
    await browser.click(page, '#exclusions button');
    await expect.poll(() => textOf(page, '#exclusion-status')).toContain('Removed bücher.test');
    expect(await browser.visit('http://bücher.test/')).toEqual(['https://xn--bcher-kva.test/']);
  });

  it('removes one entry on a double click, and can bring back one or all', async () => {
    const hosts = async () => (await browser.allowances()).map(({ host }) => host).sort();
    await browser.send('exclude', { sites: ['a.test', 'b.test', 'c.test'], until: 'always' });
    const page = await open();
    await page.bringToFront();
    await browser.reveal(page, '#exclusions');
    const { x, y } = await page.evaluate(() => {
      const button = document.querySelector('#exclusions button');
      button.scrollIntoView({ block: 'center' });
      return button.getBoundingClientRect().toJSON();
    });
    await page.mouse.click(x + 8, y + 8, { count: 2, clickCount: 2, delay: 80 });
    await expect.poll(() => textOf(page, '#exclusion-status-undo')).toContain('a.test');
    expect(await hosts()).toEqual(['b.test', 'c.test']);
    await browser.click(page, '#remove-all');
    await expect.poll(() => textOf(page, '#exclusion-status-undo')).toContain('Removed all');
    expect(await hosts()).toEqual([]);
    for (const wanted of [
      ['b.test', 'c.test'],
      ['a.test', 'b.test', 'c.test'],
    ]) {
      await browser.click(page, '#exclusion-status-undo button');
      await expect
        .poll(() => page.evaluate(() => document.querySelectorAll('#exclusions button').length))
        .toBe(wanted.length);
      expect(await hosts()).toEqual(wanted);
    }
  });

  it('asks before it drops a draft, and follows what is changed elsewhere', async () => {
    await browser.send('saveRules', { text: rule('Mine', 'none.test', 'none.test') });
    const page = await open();
    const draft = () => page.evaluate(() => document.querySelector('#rule-text').value);
    await browser.type(page, '#rule-text', 'draft.test');
    await browser.send('setLevel', { level: 'strict' });
    await expect.poll(() => page.evaluate(() => document.querySelector('#level-strict').checked)).toBe(true);
    await browser.click(page, '#user-rules button');
    await browser.click(page, '#draft-keep');
    expect(await draft()).toBe('draft.test');
    await browser.click(page, '#user-rules button');
    await browser.click(page, '#draft-discard');
    await expect.poll(draft).toContain('name="Mine"');
  });

  it('lists every kind of site that may use HTTP once, with its reach and its end', async () => {
    const stored = {
      ...JSON.parse(browser.defaults),
      allowances: [allowed('com'), allowed('a.test'), allowed('c.test', 'guesses')],
    };
    await browser.send('importSettings', { file: 'old.json', base64: btoa(JSON.stringify(stored)) });
    await browser.send('addException', { host: 'b.test', until: 'unused' });
    expect(await textOf(await open(), '#exclusions')).toMatch(
      /a\.test\s+This name and its subdomains.*Permanent[^]*b\.test\s+Only this name.*longer if you visit it[^]*c\.test\s+The site's parts[^]*com\s+⚠ Every site that ends in \.com/,
    );
  });

  it('names a rule after its host, and shows that it is working while the background is slow', async () => {
    const page = await open();
    await browser.browser.stopBackground();
    await page.evaluate(() => {
      const status = document.querySelector('#rule-status');
      new MutationObserver(() => (window.said = [...(window.said ?? []), status.innerText])).observe(status, {
        childList: true,
      });
      // No timer of the page waits, so any work counts as slow.
      window.setTimeout = (work) => void queueMicrotask(work);
    });
    await save(page, 'none.test');
    expect(await page.evaluate(() => window.said)).toEqual(['Working…', 'Saved.']);
    expect((await browser.send('options')).userRules).toMatchObject([{ name: 'none.test' }]);
  });

  it('explains a URL, with markup as text', async () => {
    const page = await open();
    const test = (url) => submit(page, '#test-input', url, '#test', '#test-status');
    expect(await test('swap.test/a')).toBe('Becomes https://secure.swap.test/a');
    expect(await test('unknown.org')).toContain('the level “All sites” tries HTTPS');
    expect(await test('old.org')).toContain('knows it as a site on HTTP');
    await browser.send('setLevel', { level: 'known' });
    expect(await test('http://moved.test/')).toContain('leads to another site');
    await test('http://off.test/');
    expect(await textOf(page, '#test-steps')).toBe('“<img src=x id=injected>” is off: <b id=injected>expired</b>');
    expect(await test('http://<b id=injected>/')).toBe(
      '“http://<b id=injected>/” is not the address of a site. Enter one such as example.org.',
    );
  });

  it("adds, edits and deletes a user's rule, which wins over a packaged one at once", async () => {
    const page = await open();
    await browser.visit('http://none.test/');
    expect(await save(page, rule('Mine', 'paths.test', 'mirror.test'))).toBe('Saved.');
    expect(await browser.loadScript('http://paths.test/plain/a')).toEqual(['https://mirror.test/plain/a']);
    await browser.click(page, '#user-rules button');
    await until('the editor', () =>
      page.evaluate(() => document.querySelector('#rule-text').value.includes('mirror.test')),
    );
    await save(page, rule('Mine', 'paths.test', 'other.test'));
    expect(await browser.loadScript('http://paths.test/a')).toEqual(['https://other.test/a']);
    await browser.click(page, '#user-rules button:last-child');
    await expect.poll(() => textOf(page, '#rule-status')).toBe('Removed Mine.');
    expect(await browser.loadScript('http://paths.test/a')).toEqual(['https://paths.test/a']);
  });

  it('shows the error in a rule beside it, and keeps the text', async () => {
    const page = await open();
    const text = rule('Bad', 'a.test', 'a.test').replace('[^/]+', '(');
    expect(await save(page, text)).toMatch(/^line 2: <rule from> is not a valid pattern: unterminated/);
    expect(await page.evaluate(() => document.querySelector('#rule-text').value)).toBe(text);
  });

  it('imports rules as people save them, and exports them', async () => {
    const page = await open();
    await browser.choose(page, '#rule-file', 'Mine.TXT', Buffer.from('\ufeffNone.Test.\r\nnot a host\r\n', 'utf16le'));
    expect(await outcome(page, '#rule-status')).toMatch(
      /added: 1\.\s+Broken parts skipped: 1\.\s+Mine\.TXT:2: "not a host"/,
    );
    await browser.choose(
      page,
      '#rule-file',
      'a.xml',
      Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${rule('Café', 'café.test', 'a.test')}`),
    );
    await expect.poll(() => textOf(page, '#user-rules')).toContain('Café');
    expect(await browser.visit('http://none.test/')).toEqual(['https://none.test/']);
    const base64 = Buffer.from(await browser.send('exportRules')).toString('base64');
    expect(await browser.send('importRules', { file: 'again.xml', base64 })).toEqual({ added: 0, problems: [] });
  });

  it('goes on browsing past a rule that backtracks exponentially', async () => {
    await browser.send('saveRules', {
      text: '<ruleset name="Slow"><target host="plain.test"/><rule from="^http://plain\\.test/(a+)+$" to="https://x.test/"/></ruleset>',
    });
    const path = `${'a'.repeat(80)}!`;
    expect(await browser.visit(`http://plain.test/${path}`)).toEqual([`https://plain.test/${path}`]);
  });

  it('restores exported settings, and changes nothing on a bad import', async () => {
    await browser.send('exclude', { sites: ['plain.test'], until: 'always' });
    await browser.send('alwaysUpgrade', { host: 'none.test' });
    const backup = await browser.send('exportSettings');
    await browser.reset();
    const page = await open();
    const load = async (content) => {
      await browser.choose(page, '#backup-file', 'backup.json', content);
      return outcome(page, '#backup-status');
    };
    const changed = (change) => JSON.stringify({ ...JSON.parse(backup), ...change });
    expect(await load(backup.slice(0, 60))).toMatch(/^backup\.json.*not valid JSON/);
    expect(await load(changed({ level: 'most' }))).toMatch(/^backup\.json: .*"level" is wrong/);
    expect(await load(changed({ formatVersion: 99 }))).toMatch(/format version 99, expected \d; update Upshift/);
    expect(await load('-----BEGIN CERTIFICATE-----')).toContain('backup.json: This is not a settings file of Upshift');
    await browser.choose(page, '#backup-file', 'backup.json', `\ufeff${backup}`);
    await expect
      .poll(() => textOf(page, '#import-preview'))
      .toMatch(/The file holds[^]*may use HTTP: 1[^]*It replaces[^]*may use HTTP: 0/);
    expect(await browser.send('exportSettings')).toBe(browser.defaults);
    await browser.click(page, '#import-confirm');
    expect(await outcome(page, '#backup-status')).toBe('The settings are imported.');
    expect(await browser.visit('http://plain.test/')).toEqual(['http://plain.test/']);
    expect(await browser.visit('http://none.test/')).toEqual(['https://none.test/']);
  });

  it("shows what HTTPS Everywhere's settings would add and skip, and adds them to the user's", async () => {
    const jwk = JSON.parse(readFileSync((await testKeys()).publicFile, 'utf8'));
    const dump = {
      ...{
        globalEnabled: false,
        httpNowhere: false,
        enableMixedRulesets: true,
        disabledList: ['*.wild.test', 'cdn.test:8080', 'no host'],
      },
      ruleActiveStates: { Swap: false, Plain: true, Gone: false },
      userRules: [
        { name: 'Old', target: ['old.test'], rule: [{ from: '^http:', to: 'https:' }], default_off: 'user rule' },
      ],
      legacy_custom_rulesets: [rule('Legacy', 'legacy.test', 'www.legacy.test')],
      update_channels: [
        { name: 'EFF (Full)', jwk, update_path_prefix: 'https://www.https-rulesets.org/v1/', scope: '' },
        { name: 'Club', jwk, update_path_prefix: 'https://club.test/rules', scope: '^http://club' },
      ],
    };
    await browser.send('exclude', { sites: ['mine.test'], until: 'always' });
    const [before, page] = [await browser.send('exportSettings'), await open()];
    await browser.choose(page, '#backup-file', 'dump.json', JSON.stringify({ ...dump, disabledList: 'a.test' }));
    expect(await outcome(page, '#backup-status')).toMatch(/^dump\.json: .*"disabledList" is wrong/);
    await browser.choose(page, '#backup-file', 'dump.json', Buffer.from(`\ufeff${JSON.stringify(dump)}`, 'utf16le'));
    await expect
      .poll(() => textOf(page, '#skips'))
      .toMatch(/main switch was off[^]*"no host"[^]*“Gone”[^]*“EFF \(Full\)”/);
    expect(await textOf(page, '#adds')).toMatch(
      /mixed-content[^]*“Club”[^]*“Old”[^]*“Legacy”[^]*“Swap”, switched off\s+The excluded site wild\.test/,
    );
    expect(await browser.send('exportSettings')).toBe(before);
    await browser.click(page, '#import-confirm');
    await expect.poll(() => textOf(page, '#backup-status')).toBe('The settings are imported.');
    expect(JSON.parse(await browser.send('exportSettings'))).toMatchObject({
      enabled: true,
      allowances: ['mine.test', 'wild.test', 'cdn.test'].map((host) => allowed(host)),
      switches: { 'packaged/Swap': false },
    });
    // The new channel is being asked meanwhile.
    expect(await browser.visit('http://old.test/')).toContain('https://old.test/');
    expect(await browser.visit('http://swap.test/')).toContain('http://swap.test/');
    expect(
      (await browser.send('previewImport', { file: 'dump.json', base64: btoa(JSON.stringify(dump)) })).adds,
    ).toEqual([]);
  });

  it('resets the statistics, after asking', async () => {
    await browser.visit('http://plain.test/');
    const page = await open();
    expect(await textOf(page, '#top-sites')).toContain('plain.test');
    await browser.click(page, '#reset-stats');
    expect(await textOf(page, '#reset-question')).toContain('Delete all counts');
    expect((await browser.send('options')).stats.total).toBeGreaterThan(0);
    await browser.click(page, '#reset-confirm');
    await outcome(page, '#stats-status');
    expect(await Promise.all(['#total', '#site-count', '#top-sites'].map((id) => textOf(page, id)))).toEqual([
      '0',
      '0',
      '',
    ]);
  });
}
