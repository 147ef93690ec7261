import { describe, expect, it } from 'vitest';
import { findingsIn, MAX_FINDINGS } from '../../src/core/mending/findings.js';
import { mayBeOneTime, mayDoHarm } from '../../src/core/mending/mending.js';
import { isUnserved } from '../../src/core/mending/status.js';
import { isWell, verdictOf } from '../../src/core/mending/verdict.js';
import { emptyReport } from '../../src/core/navigation/page-report.js';

const LISTS = { parts: ['http://cdn.org'], sent: [], media: [], brokenMedia: [], forms: [], links: [] };
const ANSWER = { address: 'https://old.org/news', status: 200, since: 1, isTouched: false, ...LISTS };

describe("a page's answer to the look", () => {
  it.each([
    ['nothing', undefined],
    ['text', '<script>'],
    ['no address', { ...ANSWER, address: 'not one' }],
    ['a list of other things', { ...ANSWER, parts: [{ href: 'http://cdn.org' }] }],
    ['too many entries', { ...ANSWER, parts: Array(MAX_FINDINGS + 1).fill('http://cdn.org') }],
    ['too long an entry', { ...ANSWER, parts: [`http://${'a'.repeat(400)}.org`] }],
  ])('is dropped if it holds %s', (_, answer) => {
    expect(findingsIn(answer)).toBeUndefined();
  });

  it('keeps only http: origins', () => {
    const parts = ['http://cdn.org', 'javascript:alert(1)', 'http://<b>', 'https://fine.org'];
    expect(findingsIn({ ...ANSWER, parts }).parts.map(String)).toEqual(['http://cdn.org/']);
  });
});

describe('mending', () => {
  const harms = (more, method = 'GET') =>
    mayDoHarm(findingsIn({ ...ANSWER, ...more }), method, ({ hostname }) => hostname === 'known.org');

  it.each([
    ['a page that the user has touched', { isTouched: true }],
    ['a one-time link', { address: 'https://old.org/a?token=1' }],
    ['a script on a private address', { parts: ['http://cdn.org', 'http://192.168.1.2'] }],
    ['a camera with a local name', { media: ['http://camera.local'] }],
    ["a router's own name", { parts: ['http://cdn.org', 'http://fritz.box'] }],
    ['a form for an unknown host', { forms: ['http://pay.org'] }],
    ['a link to another port of the host', { links: ['http://old.org:8080'] }],
  ])('is left to the user on %s', (_, more) => {
    expect(harms(more)).toBe(true);
  });

  it("is left to the user on a form's result, and not on a page whose forms are upgraded anyway", () => {
    expect(harms({}, 'POST')).toBe(true);
    expect(harms({ forms: ['http://old.org', 'http://known.org'], links: ['http://other.org:8080'] })).toBe(false);
  });

  it.each([
    ['/login?code=4711', true],
    ['/confirm/4711', true],
    ['/d/3f2a9c81b7e04d5f9a6c1e20', true],
    ['/order/123e4567-e89b-12d3-a456-426614174000', true],
    ['/unsubscribe.php?id=7', true],
    ['/2009/05/ten-things-to-see-in-2010.html', false],
    ['/index.php?page=12&lang=de', false],
    ['/docs/reset.html', false],
  ])('takes %s for a one-time link: %s', (path, wanted) => {
    expect(mayBeOneTime(`https://old.org${path}`)).toBe(wanted);
  });
});

it.each([
  [403, {}, true],
  [404, {}, true],
  [503, {}, true],
  [525, {}, true],
  [503, { 'strict-transport-security': 'max-age=0' }, true],
  [200, {}, false],
  [401, {}, false],
  [407, {}, false],
  [429, {}, false],
  [403, { 'cf-mitigated': 'challenge' }, false],
  [503, { 'strict-transport-security': 'max-age=600' }, false],
])('takes a front page with the status %i and %j for a host without HTTPS: %s', (status, headers, wanted) => {
  expect(isUnserved({ status, header: (name) => headers[name] ?? null })).toBe(wanted);
});

it.each([
  ['upgraded', true, {}, {}],
  ['mended', true, {}, { mending: 'mended' }],
  ['blocked', false, {}, { mending: 'blocked' }],
  ['broken', false, {}, { mending: 'mended', failed: [{ host: 'cdn.org' }] }],
  ['error', false, { isErrorPage: true }, {}],
  ['error', false, {}, { errorStatus: 503 }],
  ['failed', false, { isQuestion: true }, {}],
  ['insecure', false, { address: 'http://old.org/' }, {}],
])('calls an upgraded page %s, which is green: %s', (wanted, isGreen, showing, report) => {
  const verdict = verdictOf(
    { address: 'https://old.org/', ...showing },
    { ...emptyReport(), arrival: { by: 'upshift' }, ...report },
  );
  expect([verdict, isWell(verdict)]).toEqual([wanted, isGreen]);
});
