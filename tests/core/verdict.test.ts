import { expect, it } from 'vitest';
import { emptyReport, failedHostsIn } from '../../src/core/navigation/page-report.js';
import { isUnserved } from '../../src/core/navigation/status.js';
import { isWell, verdictOf } from '../../src/core/navigation/verdict.js';
import { MAX_SUBRESOURCES, readRepairReport } from '../../src/core/repair/report.js';

const repair = (outcomes) => ({ repair: readRepairReport(outcomes) });

it.each([undefined, null, '<script>', { missing: 'cdn.org' }, { missing: [{}, '<b>.org', `${'a'.repeat(400)}.org`] }])(
  'takes nothing from the report %j',
  (report) => {
    expect(Object.values(readRepairReport(report)).flat()).toEqual([]);
  },
);

it("caps a page's report, and names the missing hosts first", () => {
  const report = repair({ failed: Array(9999).fill('counter.org'), missing: ['cdn.org'] });
  expect(report.repair.failed).toHaveLength(MAX_SUBRESOURCES);
  expect(failedHostsIn({ ...emptyReport(), ...report })).toEqual(['cdn.org', 'counter.org']);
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
  ['repaired', true, {}, repair({ repaired: ['cdn.org'], failed: ['counter.org'] })],
  ['upgraded', true, {}, repair({ failed: ['counter.org'], missed: ['data.org'] })],
  ['upgraded', true, {}, { ...repair({ missing: ['tracker.org'] }), stoppedHosts: ['tracker.org'] }],
  ['upgraded', true, {}, { ...repair({ repaired: ['frame.org'] }), failed: [{ host: 'frame.org' }] }],
  ['late', false, {}, repair({ late: ['cdn.org'] })],
  ['broken', false, {}, repair({ repaired: ['a.org'], missing: ['cdn.org'] })],
  ['error', false, { address: 'http://old.org/', isErrorPage: true }, {}],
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
