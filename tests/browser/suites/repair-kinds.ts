import { expect, it } from 'vitest';
import { oldPagesIn, script, STYLE } from '../../support/old-page.js';

const later = (code) => `<script>onRepair(() => { ${code} })</script>`;
const at = (name) => `http://parts.org/${name}`;

/** Each kind of blocked request, by the name of the file that it asks for. */
const KINDS = {
  'script.js': script(at('script.js')),
  'frame.html': `<iframe src="${at('frame.html')}"></iframe>`,
  'in-own-frame.js': '<iframe src="/holds/in-own-frame.js.html"></iframe>',
  'in-plain-frame.js': '<iframe src="http://frames.org/holds/in-plain-frame.js.html"></iframe>',
  'in-secure-frame.js': '<iframe src="https://frames.org/holds/in-secure-frame.js.html"></iframe>',
  'base.js': '<iframe src="/base"></iframe>',
  'module-import.js': `<script type="module">import '${at('module-import.js')}'</script>`,
  'dynamic-import.js': later(`import('${at('dynamic-import.js')}')`),
  'jsonp.js': later(
    `document.head.append(Object.assign(document.createElement('script'), { src: '${at('jsonp.js')}?callback=a' }))`,
  ),
  'fetch.js': later(`fetch(new Request('${at('fetch.js')}', { method: 'POST', body: 'Sent' }))`),
  'xhr.js': later(`const request = new XMLHttpRequest(); request.open('GET', '${at('xhr.js')}'); request.send()`),
  'event-source.js': later(`new EventSource('${at('event-source.js')}')`),
  'beacon.js': later(`navigator.sendBeacon('${at('beacon.js')}')`),
  'font.woff': `<style>@font-face { font-family: A; src: url(${at('font.woff')}) } p { font-family: A }</style>`,
  'track.vtt': `<video crossorigin><track default src="${at('track.vtt')}"></video>`,
  'preload.js': `<link rel="preload" as="script" href="${at('preload.js')}">`,
  'prefetch.js': `<link rel="prefetch" href="${at('prefetch.js')}">`,
  'srcset.svg': `<img srcset="${at('srcset.svg')}">`,
  'picture.svg': `<picture><source srcset="${at('picture.svg')}"><img></picture>`,
  'socket.ws': later(`new WebSocket('ws://parts.org/socket.ws')`),
  'worklet.js': later(`new OfflineAudioContext(1, 1, 8000).audioWorklet.addModule('${at('worklet.js')}')`),
  'foreign-import.css': '<link rel="stylesheet" href="https://styles.org/imports.css">',
  'redirected.js': script('https://parts.org/moved'),
  'object.svg': `<object data="${at('object.svg')}"></object>`,
  'embed.svg': `<embed src="${at('embed.svg')}">`,
  'worker.js': later(`new Worker('http://aged.org/worker.js')`),
  'import-scripts.js': later(`new Worker('/imports.js')`),
  'in-worker.js': later(`new Worker('/fetches.js')`),
};
/** No event tells a page of these. `docs/advanced.md` names them. */
const UNSEEN = ['dynamic-import.js', 'foreign-import.css', 'redirected.js', 'import-scripts.js', 'in-worker.js'];

export function kindsOfRequest(browser) {
  const { open, contents } = oldPagesIn(browser);

  it.runIf(browser.name === 'firefox')(
    'a track is not blocked by Firefox, which asks for it in plaintext',
    async () => {
      const control = await browser.control();
      control.serve(
        'https://aged.org/subtitles',
        `${KINDS['track.vtt']}<script>onload = () => (document.querySelector('track').track.mode = 'showing')</script>`,
      );
      await control.visit('https://aged.org/subtitles');
      await expect.poll(() => control.seen('track.vtt')).toEqual([at('track.vtt')]);
    },
  );

  it('23 of 28 kinds of request load, with no plaintext', async () => {
    contents['imports.css'] = `@import "${at('foreign-import.css')}";`;
    contents['imports.js'] = `importScripts('${at('import-scripts.js')}')`;
    contents['fetches.js'] = `fetch('${at('in-worker.js')}')`;
    browser.network.responders.add(({ url }, response) => {
      const held = /\/holds\/(.*)\.html/.exec(url)?.[1];
      return held && response.end(script(at(held)));
    });
    browser.serve('https://aged.org/base', `<base href="${at('')}">${script('base.js')}`);
    browser.serve('https://parts.org/moved', (response) =>
      response.writeHead(302, { location: at('redirected.js') }).end(),
    );
    // The style is slow, so that the whole page is there when it has been repaired.
    browser.serve('https://styles.org/own-answer.css', (response) =>
      setTimeout(() => response.setHeader('content-type', 'text/css').end(), 1500),
    );
    const onRepair = `<script>const onRepair = (work) => document.querySelector('[rel=stylesheet]').addEventListener('load', work)</script>`;
    const { 'prefetch.js': prefetch, ...others } = KINDS;
    // Firefox drops its prefetches whenever a frame starts to load, so that kind has a page of its own.
    await open(STYLE + prefetch);
    await expect.poll(() => browser.seen('prefetch.js')).not.toEqual([]);
    await open(`${STYLE.replace('a.css', 'own-answer.css')}${onRepair}\n${Object.values(others).join('\n')}`);

    const hasLoaded = (name) => browser.seen(`.org/${name}`).length > 0;
    const blocked = () => Object.keys(KINDS).filter((name) => !hasLoaded(name));
    expect(Object.keys(KINDS)).toHaveLength(28);
    await expect.poll(blocked).toEqual(UNSEEN);
    const isUnblocked = (url) => browser.name === 'firefox' && url.endsWith('track.vtt');
    expect([...browser.seen('http://parts'), ...browser.seen('ws://')].filter((url) => !isUnblocked(url))).toEqual([]);
    expect(browser.network.seen.find(({ url }) => url.endsWith('/fetch.js')).body).toBe('Sent');
  });
}
