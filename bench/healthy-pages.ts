import { onStage } from './contestants.js';
import { median, show } from './measure.js';
import { inTurns, loadMs, ratio } from './turns.js';

/** What the repair's script costs a page that needs no repair. */

const ROUNDS = 40;
const ARTICLE = `<!doctype html><link rel="icon" href="data:,"><link rel="stylesheet" href="/a.css"><script src="/a.js"></script>
  ${'<p>Some <b>text</b>, <i>and</i> a <a href="/">link</a>.'.repeat(1250)}`;
const times = (count: number, tag: (i: number) => string): string =>
  Array.from({ length: count }, (_, i) => tag(i)).join('');
const PAGES = {
  '5,000 elements and 20 images': ARTICLE + times(20, (i) => `<img src="/${i}.svg">`),
  'the same with 30 frames':
    ARTICLE + times(20, (i) => `<img src="/${i}.svg">`) + times(30, (i) => `<iframe src="/frame/${i}"></iframe>`),
};

await onStage(async ({ network, withBrowsers }) => {
  let visits = 0;
  console.log(
    'Medians of ratios within a round. An extension with one rule and an empty script shows what the browser charges.',
  );
  for (const name of ['chromium', 'firefox'] as const) {
    console.log(`\n${name}: a healthy HTTPS page, against no extension.`);
    await withBrowsers(name, ['none', 'least-with-script', 'whole'], async (browsers) => {
      for (const [title, html] of Object.entries(PAGES)) {
        network.responders.clear();
        network.responders.add(({ url }, response) =>
          response.end(url.includes('/page/') ? html : url.includes('/frame/') ? '<p>A frame<script>;</script>' : ''),
        );
        const loads = browsers.map(
          (browser) => () =>
            loadMs(browser, network, `https://healthy.org/page/${++visits}`, ['https://healthy.org/19.svg']),
        );
        const [control, least, upshift] = (await inTurns(loads, ROUNDS)) as [number[], number[], number[]];
        const note = `an empty script ${ratio(least, control).toFixed(2)}×; 1× is ${median(control).toFixed(0)} ms`;
        show({ name: title, value: ratio(upshift, control), unit: '×', goal: 1.03, note });
      }
    });
  }
});
