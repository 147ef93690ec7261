import { generateKeyPairSync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readPublicKey, sign } from '../../src/core/channel/keys.js';
import { bloomRelease, rulesetRelease } from '../../src/core/channel/publish.js';
import { latestTimestamp, readBloomList, verifyBloomList, verifyRulesets } from '../../src/core/channel/verify.js';
import { UpshiftError } from '../../src/core/index.js';
import { emptyRuleset, SIMPLE_RULE } from '../../src/core/rulesets/ruleset.js';
import { hasData, dataFile } from '../../scripts/samples/real-data.js';
import { ruleset } from '../support/rulesets.js';

const newKeys = (modulusLength = 2048) => generateKeyPairSync('rsa', { modulusLength });
const pemOf = ({ publicKey }) => publicKey.export({ type: 'spki', format: 'pem' });
const pair = newKeys();
const key = await readPublicKey(pemOf(pair));
const signer = { privateKey: pair.privateKey.export({ type: 'pkcs8', format: 'der' }), timestamp: 100 };
const publisherOf = (files) => ({ key, read: async (name) => new Map(files).get(name) });
const ignore = () => undefined;

const rulesetFiles = await rulesetRelease([ruleset('a.org')], signer);
const bloomFiles = await bloomRelease([ruleset('a.org')], 1e-6, signer);

describe('a release', () => {
  it('verifies as it was published', async () => {
    const publisher = publisherOf([...rulesetFiles, ...bloomFiles]);
    expect(await latestTimestamp(publisher, 'rulesets')).toBe(100);
    expect(await verifyRulesets(publisher, 100, ignore)).toMatchObject({ rulesets: [ruleset('a.org')], withdrawn: [] });
    const list = await verifyBloomList(publisher, 100);
    expect([list.has('a.org'), list.has('b.org')]).toEqual([true, false]);
  });

  it("is refused under another's key", async () => {
    const publisher = { ...publisherOf(rulesetFiles), key: await readPublicKey(pemOf(newKeys())) };
    await expect(verifyRulesets(publisher, 100, ignore)).rejects.toThrow('default.rulesets.100.gz: the signature');
  });

  it('is refused when it is renamed to pass for a newer one', async () => {
    const renamed = publisherOf(
      [...rulesetFiles, ...bloomFiles].map(([name, bytes]) => [name.replace('100', '200'), bytes]),
    );
    await expect(verifyRulesets(renamed, 200, ignore)).rejects.toThrow('the timestamp inside is 100, expected 200');
    await expect(verifyBloomList(renamed, 200)).rejects.toThrow('the timestamp inside is 100, expected 200');
  });

  it('is refused with a bitmap other than the one signed for', async () => {
    const [name, bitmap] = bloomFiles[0];
    const publisher = publisherOf([...bloomFiles, [name, bitmap.with(0, 255)]]);
    await expect(verifyBloomList(publisher, 100)).rejects.toThrow('bloom.100.bin: the Bloom list has the SHA-256');
  });

  it('yields only our own errors when fuzzed, signed or not', async () => {
    const outcomes = new Set();
    const metadata = JSON.parse(Buffer.from(bloomFiles[1][1]));
    const payload = { name: 'A', target: ['a.org'], rule: [SIMPLE_RULE] };
    const field = fc.constantFrom(...Object.keys(metadata), ...Object.keys(payload), 'exclusion', 'default_off');
    const damage = fc.option(fc.tuple(fc.nat(6), fc.uint8Array()));
    const property = fc.asyncProperty(field, fc.jsonValue({ maxDepth: 2 }), damage, async (name, value, cut) => {
      const rules = gzipSync(JSON.stringify({ timestamp: 100, rulesets: [{ ...payload, [name]: value }] }));
      const meta = Buffer.from(JSON.stringify({ ...metadata, [name]: value }));
      const contents = [
        rules,
        await sign(rules, signer.privateKey),
        rulesetFiles[2][1],
        bloomFiles[0][1],
        meta,
        await sign(meta, signer.privateKey),
        bloomFiles[3][1],
      ];
      if (cut) contents[cut[0]] = cut[1];
      const publisher = publisherOf([...rulesetFiles, ...bloomFiles].map(([file], i) => [file, contents[i]]));
      for (const outcome of await Promise.allSettled([
        latestTimestamp(publisher, 'rulesets').then((timestamp) => verifyRulesets(publisher, timestamp, ignore)),
        latestTimestamp(publisher, 'bloom').then(async (timestamp) =>
          (await verifyBloomList(publisher, timestamp)).has('a.org'),
        ),
      ])) {
        outcomes.add(outcome.status);
        if (outcome.reason) expect(outcome.reason).toBeInstanceOf(UpshiftError);
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 400 });
    expect(outcomes.size).toBe(2);
  });
});

describe('a key', () => {
  it('reads the same as JWK and as PEM, however it was saved', async () => {
    expect(await readPublicKey(JSON.stringify(pair.publicKey.export({ format: 'jwk' })))).toEqual(key);
    expect(await readPublicKey(Buffer.from(`\ufeff${pemOf(pair).replaceAll('\n', '\r\n')}`, 'utf16le'))).toEqual(key);
  });

  it.each([
    ['this is a private key', pair.privateKey.export({ type: 'pkcs8', format: 'pem' })],
    ['the key has 1024 bits', pemOf(newKeys(1024))],
    ['is not an RSA key', pemOf(generateKeyPairSync('ed25519'))],
    ['expected an RSA public key', 'hello'],
  ])('is refused: %s', (cause, text) => expect(readPublicKey(text)).rejects.toThrow(cause));
});

describe('a Bloom list', () => {
  it('of 50,000 hosts has no false negative and stays within twice its error rate', async () => {
    const targets = Array.from({ length: 50_000 }, (_, i) => `host${i}.example`);
    const files = await bloomRelease([{ ...emptyRuleset('Many'), targets, rules: [SIMPLE_RULE] }], 1e-3, signer);
    const list = await verifyBloomList(publisherOf(files), 100);
    expect(targets.every((host) => list.has(host))).toBe(true);
    expect(targets.filter((host) => list.has(`www.${host}`)).length).toBeLessThan(100);
  });

  it('refuses what it cannot say', async () => {
    await expect(bloomRelease([ruleset('*.a.org')], 0.01, signer)).rejects.toThrow('cannot hold the wildcard');
    await expect(bloomRelease([ruleset('a.org', [['a', 'b']])], 0.01, signer)).rejects.toThrow('not a plain upgrade');
  });

  it.skipIf(!hasData('bloom-ddg'))("of DuckDuckGo's holds what it is known to hold", async () => {
    const metadata = JSON.parse(readFileSync(dataFile('bloom-ddg/metadata.json'), 'utf8'));
    const list = await readBloomList(metadata, readFileSync(dataFile('bloom-ddg/bloom.bin')));
    const held = ['duckduckgo.com', 'eff.org', 'github.com', 'en.wikipedia.org'];
    expect([...held, 'www.eff.org', 'neverssl.com', 'http.badssl.com'].filter((host) => list.has(host))).toEqual(held);
  });
});
