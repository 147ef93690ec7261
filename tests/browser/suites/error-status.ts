import { setTimeout as pause } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { until } from '../../support/driver.js';

export function errorStatus(browser) {
  const answer = (host, status, headers = {}, body = '<h1>No</h1>') =>
    browser.network.responders.add(
      ({ url }, response) => url.startsWith(`https://${host}/`) && response.writeHead(status, headers).end(body),
    );

  it.each([
    [404, '<h1>No</h1>'],
    [525, ''],
  ])('asks about an unknown host whose HTTPS gives only %s', async (status, body) => {
    const host = `only-${status}.org`;
    answer(host, status, {}, body);
    await browser.send('resetStats');
    await browser.follow(`http://${host}/a`);
    expect(await browser.warning()).toContain(`${host} gives only errors over HTTPS`);
    expect([browser.seen(`http://${host}`), (await browser.send('options')).stats.total]).toEqual([[], 0]);
    await browser.click(browser.page, '#continue');
    await browser.arrivesAt(`http://${host}/a`);
  });

  it('can show the secure page, and does not ask again', async () => {
    answer('shown.org', 503);
    await browser.follow('http://shown.org/a');
    await browser.warning();
    await browser.click(browser.page, '#secure-page');
    await browser.arrivesAt('https://shown.org/a');
    await pause(1000);
    expect(await browser.warnings()).toEqual([]);
  });

  it('leaves a page that is really gone, calls it an error, and offers HTTP', async () => {
    browser.serve('https://alive.org/gone', (response) => response.writeHead(404).end('<h1>Gone</h1>'));
    await browser.follow('http://alive.org/gone');
    await until('the front page', () => browser.seen('https://alive.org/').includes('https://alive.org/'));
    await pause(500);
    expect([await browser.warnings(), (await browser.view()).page]).toMatchObject([
      [],
      { verdict: 'error', errorStatus: 404, offersHttp: true },
    ]);
  });
}
