import { cpSync } from 'node:fs';
import { expect, it } from 'vitest';
import { shuffled } from '../../scripts/samples/random.js';
import { CRUX_FOLDER, effAnswers, HAS_ANSWERS } from '../../scripts/samples/real-data.js';
import { siteOf } from '../../src/core/registrable-domain.js';
import { loadSites } from '../../src/node/sites.js';
import { HAS_NAMESPACE, inNamespace, NO_NAMESPACE } from '../network/namespace.js';
import { effRulesets } from '../support/corpus.js';
import { BROWSERS } from '../support/driver.js';
import { folderWith } from '../support/files.js';
import { HAS_REAL_START, realStart } from '../support/start.js';
import { policyOf } from '../support/rulesets.js';

const COUNT = 50;

/** Pages that a ruleset excludes or moves, each on a site of its own. Port 443 is blocked for the first half. */
async function sample() {
  const policy = policyOf(await effRulesets(), { level: 'all' }, await loadSites(CRUX_FOLDER));
  const bySite = new Map();
  for (const [url] of shuffled(effAnswers(), 2027)) {
    const { source, nextTry } = policy.decide(url);
    if (source?.kind !== 'try' || !(nextTry || policy.steps(url).some(({ kind }) => kind === 'excluded'))) continue;
    // A download, or a picture, would show no page.
    if (/\.\w+$/.test(new URL(url).pathname)) continue;
    const hosts = [url, nextTry ?? url].map((one) => new URL(one).hostname);
    bySite.set(siteOf(hosts[0]), { url, hosts });
    if (bySite.size === 2 * COUNT) break;
  }
  return [...bySite.values()].map((page, i) => ({ ...page, fault: i < COUNT ? 'refused' : 'none' }));
}

it.for(BROWSERS)(
  'takes no protection away by an old rule, and ends where the bare browser does: %s',
  async (name, { skip, annotate }) => {
    skip(!HAS_NAMESPACE, NO_NAMESPACE);
    skip(!HAS_REAL_START || !HAS_ANSWERS, 'it needs UPSHIFT_TEST_DATA');
    // Chromium writes into a folder that it loads.
    const build = folderWith();
    cpSync((await realStart()).folder, build, { recursive: true, filter: (path) => !path.includes('_metadata') });
    const args = [name, build, folderWith(), JSON.stringify(await sample())];
    const { stdout, stderr } = await inNamespace('tests/network/old-rules.ts', args);
    const results = stdout
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
    expect(results, stderr).toHaveLength(2 * COUNT);
    const [blocked, healthy] = [results.slice(0, COUNT), results.slice(COUNT)];
    const leaksOfControl = blocked.filter(({ bare }) => bare.plaintext.length > 0).length;
    await annotate(`With port 443 blocked, the browser alone sends plaintext for ${leaksOfControl} of ${COUNT} pages`);
    expect(blocked.filter(({ own }) => own.plaintext.length > 0 || own.ending !== 'question')).toEqual([]);
    expect(healthy.filter(({ bare, own, hosts }) => own.ending !== bare.ending || own.ending !== hosts[0])).toEqual([]);
    expect(leaksOfControl).toBeGreaterThan(COUNT / 2);
  },
);
