// Runs inside a network namespace: `compare.ts BROWSER BUILD FOLDER SEED COUNT [NUMBER…]`. Prints a line of JSON for each case.
import { lookup } from 'node:dns/promises';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { Driver, until } from '../support/driver.js';
import { casesFor } from './cases.js';
import { Internet } from './internet.js';
import { PATIENCE, Visitor } from './visitor.js';

const [setUp, build, folder, seed, count, ...only] = process.argv.slice(2);
const name = setUp.split('-')[0];
const internet = await new Internet(folder).start();
for (const host of ['direct-links.org', 'direct-witness.org']) internet.addHost(host, 'none');

async function visitor(role) {
  const profile = join(folder, role);
  mkdirSync(profile);
  const options = { internet, profile, hasScreen: name === 'chromium', asksBeforeHttp: setUp.endsWith('asking') };
  return new Visitor(
    await new Driver(name).start({ ...options, build: role === 'upshift' ? build : undefined }),
    role,
    internet,
  );
}
const both = await Promise.all(['control', 'upshift'].map(visitor));
const [control, upshift] = both;

async function compare(one) {
  const { host, fault, kind, way } = one;
  const addHosts = () => {
    internet.addHost(host, fault);
    if (kind === 'bare') internet.addHost(`www.${host}`, 'none');
  };
  if (way !== 'reload') addHosts();
  await Promise.all(both.map((person) => person.open(one)));
  if (way === 'reload') {
    await Promise.all(both.map((person) => person.seesErrorPage()));
    addHosts();
    if (fault !== 'unresolved') await until('the name to resolve', () => lookup(host));
    await Promise.all(both.map((person) => person.reload()));
  }
  // Neither port of these hosts gives a page, and a server's errors are a page to Chromium. So there is nothing to wait for.
  const isHopeless = ['dead', 'unresolved'].includes(fault);
  const isStuck = (waited) => waited > (isHopeless || fault === 'errors' ? PATIENCE.hopeless : 20_000);
  let judged;
  const [bare, own] = await Promise.all([
    control.arrive(one, isStuck).then((result) => (judged = result)),
    upshift.arrive(one, (waited) => judged?.isShown === false && waited > 2 * PATIENCE.hopeless),
  ]);
  if (!own.isShown) own.left = await upshift.whatIsLeft();
  if (fault !== 'portal' || kind === 'known-http') return { bare, own };

  internet.signIn(host);
  await upshift.tidy();
  const path = upshift.pathOf(one, '-again');
  await upshift.open(one, 'link', path);
  return { bare, own, afterSignIn: await upshift.arrive(one, () => false, path) };
}

for (const one of casesFor(Number(seed), Number(count)).filter(
  ({ number }) => only.length === 0 || only.includes(String(number)),
)) {
  const start = Date.now();
  const result = await compare(one).catch((error) => ({ error: error.stack }));
  console.log(JSON.stringify({ ...one, ...result, seconds: Math.round((Date.now() - start) / 100) / 10 }));
  await Promise.all(both.map((person) => person.tidy()));
}
await Promise.all(both.map(({ browser }) => browser.close()));
process.exit();
