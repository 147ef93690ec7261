import { onStage, type Stage } from './contestants.js';
import { median, show } from './measure.js';
import type { QuietBrowser } from './quiet-browser.js';
import { inTurns, loadMs, ratio } from './turns.js';

const ROUNDS = 30;

/** A page with 200 images. `scheme` is that of the addresses which an extension upgrades. */
interface Page {
  address(scheme: string): string;
  image(scheme: string, i: number): string;
}

const unlisted = (i: number): string => `${'abcd'[i % 4]}.test/${i}.svg`;

// Each load has an address of its own, as a reader's have. The same one again and again might be a loop, which is watched.
let visits = 0;
const upgradedPage = ({ listed }: Stage): Page => ({
  address: (scheme) => `${scheme}://${listed[0]}/${++visits}/https`,
  image: (_, i) => `https://${unlisted(i)}`,
});

const plainPage = ({ listed }: Stage): Page => ({
  address: (scheme) => `http://page.test/${scheme}`,
  image: (scheme, i) => (i % 10 === 0 ? `${scheme}://${listed[(i / 10) % 4]}/${i}.svg` : `http://${unlisted(i)}`),
});

/** `delay` is how long the server takes to answer. */
async function compare({ network }: Stage, browsers: QuietBrowser[], page: Page, delay: number): Promise<void> {
  const images = (scheme: string): string[] => Array.from({ length: 200 }, (_, i) => page.image(scheme, i));
  network.responders.clear();
  network.responders.add(({ url }, response) => {
    const scheme = /\/(https?)$/.exec(url)?.[1];
    const tags = scheme
      ? ['<link rel="icon" href="data:,">', ...images(scheme).map((src) => `<img src="${src}">`)]
      : [];
    return delay ? setTimeout(() => response.end(tags.join('')), delay) : response.end(tags.join(''));
  });
  // The control asks for HTTPS itself, so that all pay for TLS.
  const wanted = images('https');
  const loads = browsers.map(
    (browser, i) => () => loadMs(browser, network, page.address(i ? 'http' : 'https'), wanted),
  );
  const [control, least, rules, whole] = (await inTurns(loads, ROUNDS)) as [number[], number[], number[], number[]];
  const note = `a one-rule extension ${ratio(least, control).toFixed(2)}×; 1× is ${median(control).toFixed(0)} ms`;
  show({ name: `${delay} ms delay, against no extension`, value: ratio(whole, control), unit: '×', note });
  show({ name: 'against the least extension', value: ratio(whole, least), unit: '×', goal: 1.1 });
  show({ name: 'against a build without the list', value: ratio(whole, rules), unit: '×', goal: 1.05 });
}

await onStage(async (stage) => {
  console.log('Medians of ratios within a round.');
  for (const name of ['chromium', 'firefox'] as const) {
    await stage.withBrowsers(name, ['none', 'least', 'rules', 'whole'], async (browsers) => {
      // This goes first: for a while after a plain page, Upshift listens to more.
      console.log(`\n${name}: an upgraded page with 200 secure images.`);
      await compare(stage, browsers, upgradedPage(stage), 0);
      console.log(`\n${name}: an HTTP page with 200 images, 20 of them upgraded.`);
      for (const delay of [0, 20]) await compare(stage, browsers, plainPage(stage), delay);
    });
  }
});
