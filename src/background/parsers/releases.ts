import { sha256Hex, toBase64 } from '../../core/bytes.js';
import type { ReleaseKind } from '../../core/channel/files.js';
import { readPublicKey } from '../../core/channel/keys.js';
import {
  latestTimestamp,
  type Publisher,
  refuseFuture,
  verifyBloomList,
  verifyRulesets,
} from '../../core/channel/verify.js';
import { Body } from '../../core/engine/body.js';
import { encodeRulesets } from '../../core/engine/engine.js';
import { quote, UpshiftError } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import { validatePattern } from '../../core/patterns/validate.js';
import { isCrossSite } from '../../core/registrable-domain.js';
import { isSimple, offReason, type Ruleset } from '../../core/rulesets/ruleset.js';
import { sampleHost } from '../../core/rulesets/targets.js';
import { download } from '../../network/download.js';
import type { ChannelInput } from '../../contract/views.js';
import type { StoredReleases } from '../channels/stored-releases.js';
import type { Channel } from '../settings/schema.js';

/** Checks what a person entered. The id follows from address and key, so a new key starts a new history. */
export async function validChannel(input: ChannelInput, crossSite = false): Promise<Channel> {
  const name = input.name.trim();
  const address = input.url.trim();
  const scope = input.scope.trim();
  if (!name) throw new UpshiftError('the channel has no name');
  if (!/^https?:\/\/[^?#]*$/i.test(address) || !URL.canParse(address)) {
    throw new UpshiftError(`${quote(address)} is not the http: or https: address of a folder`);
  }
  validatePattern(scope, 'the scope');
  const url = new URL(address).href.replace(/\/*$/, '/');
  const key = await readPublicKey(input.key);
  return { id: (await sha256Hex(`${url} ${key.n} ${key.e}`)).slice(0, 16), name, url, key, scope, crossSite };
}

function publisherOf({ url, key }: Channel): Publisher {
  return { key, read: (name) => download(url + name, { maxBytes: LIMITS.fileBytes, stallSeconds: 15 }) };
}

export function latestOf(channel: Channel, kind: ReleaseKind): Promise<number | undefined> {
  return latestTimestamp(publisherOf(channel), kind);
}

/** How many rulesets send a front page to another site. */
function rulesetsLeadingElsewhere(rulesets: readonly Ruleset[]): number {
  return rulesets.filter((ruleset) => {
    if (isSimple(ruleset) || offReason(ruleset) !== undefined) return false;
    const body = new Body(ruleset);
    return ruleset.targets
      .slice(0, 20)
      .map(sampleHost)
      .some((host) => {
        const outcome = body.apply(`http://${host}/`);
        return outcome.kind === 'rewritten' && isCrossSite(host, outcome.answer);
      });
  }).length;
}

/** Downloads, verifies and encodes a release. The messages for its broken parts go into `skipped`. */
export async function fetchRelease(
  channel: Channel,
  kind: ReleaseKind,
  timestamp: number,
  skipped: string[],
): Promise<StoredReleases> {
  refuseFuture(timestamp, Date.now());
  const publisher = publisherOf(channel);
  if (kind === 'bloom') {
    const { bitmap, shape } = await verifyBloomList(publisher, timestamp);
    return { bloom: { timestamp, base64: toBase64(bitmap), shape } };
  }
  const { rulesets, withdrawn } = await verifyRulesets(publisher, timestamp, (problem) =>
    skipped.push(problem.message),
  );
  return {
    rulesets: {
      timestamp,
      base64: toBase64(encodeRulesets(rulesets)),
      withdrawn,
      elsewhere: rulesetsLeadingElsewhere(rulesets),
    },
  };
}
