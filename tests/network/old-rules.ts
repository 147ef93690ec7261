// Runs inside a network namespace: `old-rules.ts BROWSER BUILD FOLDER PAGES`. Prints a line of JSON for each page.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { addressOf, Driver, until } from '../support/driver.js';
import { Internet } from './internet.js';

const [name, build, folder, json] = process.argv.slice(2);
const pages = JSON.parse(json);
const internet = await new Internet(folder).start();
internet.addHost('direct-links.org', 'none');
for (const { hosts, fault } of pages) for (const host of hosts) internet.addHost(host, fault);

async function visitAll(role) {
  const profile = join(folder, role);
  mkdirSync(profile);
  const browser = await new Driver(name).start({ internet, profile, build: role === 'upshift' ? build : undefined });
  const results = [];
  for (const { url } of pages) {
    await browser.goto('https://direct-links.org/');
    internet.seen.length = 0;
    await browser.begin(url);
    const end = async () => {
      const address = await browser.page.evaluate(() => document.documentURI);
      if (address.includes('/warning/') && address.includes('failure=')) return 'question';
      // With HSTS, the browser alone ends on its error page.
      if (role === 'control' && /^(?:chrome-error:|about:neterror)/.test(address)) return 'error';
      return /^http/.test(address) && !address.includes('direct-links') && new URL(await addressOf(browser.page)).host;
    };
    const ending = await until(url, end).catch(() => 'nothing');
    const plaintext = internet.seen.filter((one) => one.startsWith(`http://${new URL(url).host}/`));
    results.push({ ending, plaintext });
  }
  await browser.close();
  return results;
}

const [bare, own] = [await visitAll('control'), await visitAll('upshift')];
pages.forEach((page, i) => console.log(JSON.stringify({ ...page, bare: bare[i], own: own[i] })));
process.exit();
