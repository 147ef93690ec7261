import { expect, it } from 'vitest';

export function cookies(browser) {
  it('marks cookies Secure only on fully upgraded hosts, and keeps their other attributes', async () => {
    const jar = async () =>
      Object.fromEntries((await browser.api((api) => api.cookies.getAll({}))).map((cookie) => [cookie.name, cookie]));
    const setCookies = (url, ...values) => {
      browser.serve(url, (response) => response.setHeader('set-cookie', values).end('set'));
      return browser.visit(url);
    };
    const attributes =
      'Domain=wild.test; Path=/shop; HttpOnly; SameSite=Strict; Expires=' + new Date(Date.now() + 864e5).toUTCString();

    await setCookies('https://wild.test/before', `id0=a; ${attributes}`, 'id1=b');
    const before = await jar();
    await browser.send('setFlag', { flag: 'secureCookies', value: true });
    await setCookies('https://paths.test/', 'partly=1');
    await setCookies('https://wild.test/after', 'other=1', `id2=a; ${attributes}`, 'id3=b');

    await expect.poll(async () => (await jar()).id3.secure).toBe(true);
    const after = await jar();
    expect(after.id2).toEqual({
      ...before.id0,
      name: 'id2',
      secure: true,
      expirationDate: expect.closeTo(before.id0.expirationDate, -1),
    });
    expect(after.id3).toEqual({ ...before.id1, name: 'id3', secure: true });
    expect([before.id0, after.other, after.partly].map(({ secure }) => secure)).toEqual([false, false, false]);
  });
}
