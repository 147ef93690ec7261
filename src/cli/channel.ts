import { lstatSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { FILES, isReleaseFile, RELEASE_KINDS, type ReleaseKind } from '../core/channel/files.js';
import { readPublicKey } from '../core/channel/keys.js';
import { bloomRelease, rulesetRelease } from '../core/channel/publish.js';
import {
  latestTimestamp,
  type Publisher,
  refuseFuture,
  verifyBloomList,
  verifyRulesets,
} from '../core/channel/verify.js';
import { atAsync, UpshiftError } from '../core/errors.js';
import { LIMITS } from '../core/limits.js';
import { folderReader, readPrivateKey, writeKeyPair } from '../node/channel.js';
import { isFolder, readLimited, writeAtomically } from '../node/files.js';
import { numberFrom } from './arguments.js';
import { counted, print, progress, say } from './output.js';
import { ownFilesIn, protectInputs } from '../node/outputs.js';
import { remarksOn } from './publish-summary.js';
import { sourcesFor, type RulesOptions, withSources } from './rules.js';

interface KeyOptions {
  key: string;
  timestamp?: number;
}
type PublishOptions = KeyOptions & RulesOptions & { output: string; bloom?: boolean; errorRate: number };

const seconds = numberFrom(1, 1e12 - 1);

async function keygen({ output }: { output: string }): Promise<void> {
  const { privateFile, publicFile } = await writeKeyPair(output);
  say(`Keep ${privateFile} secret. Give ${publicFile} to subscribers.`);
}

async function publish(sources: string[], options: PublishOptions): Promise<void> {
  const { output, bloom } = options;
  const privateKey = readPrivateKey(options.key);
  if (!/^\.\.[/\\]|^[a-z]:/i.test(relative(resolve(output), resolve(options.key)))) {
    throw new UpshiftError('lies in the folder that will be served; move it out', { file: options.key });
  }
  const latest = (await latestTimestamp({ read: folderReader(output) }, bloom ? 'bloom' : 'rulesets')) ?? 0;
  const timestamp = options.timestamp ?? Math.max(latest + 1, Math.floor(Date.now() / 1000));
  if (timestamp <= latest)
    throw new UpshiftError(`has release ${latest}; subscribers take only a later one`, { file: output });
  refuseFuture(timestamp, Date.now());

  const read = await sourcesFor(sources, options, ownFilesIn(output, isReleaseFile));
  const { rulesets, ledger, paths } = read;
  const withdrawn = ledger.withdrawn();
  progress('Signing');
  const signer = { privateKey, timestamp };
  const files = await (bloom
    ? bloomRelease(rulesets, options.errorRate, signer)
    : rulesetRelease(rulesets, signer, withdrawn));
  const targets = files.map(([name]) => join(output, name));
  protectInputs(targets, [...paths, options.key]);
  // Only the announcement, which was read above, is ever replaced.
  const file = targets.slice(0, -1).find((path) => lstatSync(path, { throwIfNoEntry: false }));
  if (file)
    throw new UpshiftError('exists already, though no release announces it; choose another timestamp', { file });
  for (const [name, content] of files) await writeAtomically(join(output, name), content);
  const count = counted(withdrawn.length, 'host');
  if (withdrawn.length > 0)
    say(
      bloom
        ? `A Bloom list cannot withdraw ${count}; publish once more, without --bloom.`
        : `The release withdraws ${count}.`,
    );
  for (const remark of remarksOn(read, Date.now())) say(remark);
  print(String(timestamp));
}

async function describeRelease(publisher: Publisher, kind: ReleaseKind, timestamp: number): Promise<string> {
  refuseFuture(timestamp, Date.now());
  if (kind === 'bloom')
    return `a Bloom list of ${counted((await verifyBloomList(publisher, timestamp)).shape.bitmap_bits, 'bit')}`;
  const { rulesets, withdrawn } = await verifyRulesets(publisher, timestamp, (problem) => say(problem.message));
  return (
    counted(rulesets.length, 'ruleset') +
    (withdrawn.length > 0 ? `, ${counted(withdrawn.length, 'host')} withdrawn` : '')
  );
}

async function verify(folder: string, options: KeyOptions): Promise<void> {
  if (!isFolder(folder)) {
    const what = /^https?:\/\//i.test(folder) ? 'is an address' : 'is not a folder';
    throw new UpshiftError(`${what}; verify needs a folder on this computer with the channel's files`, {
      file: folder,
    });
  }
  const key = await atAsync({ file: options.key }, () => readPublicKey(readLimited(options.key, LIMITS.fileBytes)));
  const publisher = { key, read: folderReader(folder) };
  let found = false;
  for (const kind of RELEASE_KINDS) {
    const timestamp = options.timestamp ?? (await latestTimestamp(publisher, kind));
    if (timestamp === undefined || (options.timestamp && !(await publisher.read(FILES.signed(kind, timestamp)))))
      continue;
    print(`Release ${timestamp} is genuine: ${await describeRelease(publisher, kind, timestamp)}.`);
    found = true;
  }
  if (!found) throw new UpshiftError(`holds no release ${options.timestamp ?? 'of a channel'}`, { file: folder });
}

export function addTo(program: Command): void {
  const channel = program.command('channel').description('publish and verify signed update channels');
  channel
    .command('keygen')
    .description('make a key pair: private.pem and public.jwk')
    .requiredOption('-o, --output <folder>', 'the folder for the keys')
    .action(keygen);
  const errorRate = new Option('--error-rate <rate>', 'the share of other hosts that a Bloom list wrongly holds');
  withSources(channel.command('publish').description('sign a release into a folder that any web server can serve'))
    .requiredOption('--key <file>', 'the private key')
    .requiredOption('-o, --output <folder>', "the channel's folder")
    .option('--bloom', 'publish the hosts as a Bloom list instead of rulesets')
    .addOption(
      errorRate
        .argParser(numberFrom(1e-12, 0.1, { whole: false }))
        .default(1e-6)
        .implies({ bloom: true }),
    )
    .option('--timestamp <seconds>', "the release's date in Unix seconds (default: now)", seconds)
    .action(publish);
  channel
    .command('verify')
    .description('check a release as a subscriber would')
    .argument('<folder>')
    .requiredOption('--key <file>', 'the public key, JWK or PEM')
    .option('--timestamp <seconds>', 'the release to check (default: the latest)', seconds)
    .action(verify);
}
