import { onStage, type Stage } from './contestants.js';
import { median, show } from './measure.js';
import type { QuietBrowser } from './quiet-browser.js';
import { inTurns, loadMs, ratio } from './turns.js';

const ROUNDS = 30;

/** `delay` is how long the server takes to answer. */
async function images({ network, listed }: Stage, browsers: QuietBrowser[], delay: number): Promise<void> {
  const urls = (scheme: string): string[] =>
    Array.from({ length: 200 }, (_, i) =>
      i % 10 === 0 ? `${scheme}://${listed[(i / 10) % 4]}/${i}.svg` : `http://${'abcd'[i % 4]}.test/${i}.svg`,
    );
  network.responders.clear();
  network.responders.add(({ url }, response) => {
    const scheme = /^http:\/\/page\.test\/(https?)$/.exec(url)?.[1];
    const body = scheme
      ? `<link rel="icon" href="data:,">${urls(scheme)
          .map((src) => `<img src="${src}">`)
          .join('')}`
      : '';
    return delay ? setTimeout(() => response.end(body), delay) : response.end(body);
  });
  // The control asks for HTTPS itself, so that all pay for TLS.
  const loads = browsers.map(
    (browser, i) => () => loadMs(browser, network, `http://page.test/${i ? 'http' : 'https'}`, urls('https')),
  );
  const [control, least, rules, whole] = (await inTurns(loads, ROUNDS)) as [number[], number[], number[], number[]];
  const note = `a one-rule extension ${ratio(least, control).toFixed(2)}×; 1× is ${median(control).toFixed(0)} ms`;
  show({ name: `${delay} ms delay, against no extension`, value: ratio(whole, control), unit: '×', note });
  show({ name: 'against a build without the list', value: ratio(whole, rules), unit: '×', goal: 1.05 });
}

await onStage(async (stage) => {
  for (const name of ['chromium', 'firefox'] as const) {
    console.log(`\n${name}: an HTTP page with 200 images, 20 of them upgraded. Medians of ratios within a round.`);
    await stage.withBrowsers(name, ['none', 'least', 'rules', 'whole'], async (browsers) => {
      for (const delay of [0, 20]) await images(stage, browsers, delay);
    });
  }
});
