import { setTimeout as pause } from 'node:timers/promises';
import { seeded } from '../../scripts/samples/random.js';

const PLACES = [
  'document.head.append(s)',
  '(document.body ?? document.head).append(s)',
  'document.documentElement.append(s)',
  '[...document.scripts].pop().after(s)',
  '[...document.scripts].pop().parentNode.append(s)',
  'document.scripts[0].before(s)',
];
const HANDLERS = ['', '', 's.onload = () => {};', `s.addEventListener('load', () => {});`];
const PAUSE = '\0';

/** Pages that load their scripts in every way. Each script adds its number to the page's list `ran`. */
export function scriptPages(seed, count) {
  const random = seeded(seed);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const files = new Map();

  const pages = Array.from({ length: count }, (_, number) => {
    const page = { path: `/${number}/`, scripts: [], secure: [], isOrdered: true };
    const newScript = (isSecure, code = '') => {
      const id = page.scripts.push(page.scripts.length) - 1;
      if (isSecure) page.secure.push(id);
      return { id, code: `ran.push(${id}); ${code}` };
    };
    const address = (code, origin = pick(['', 'http://aged.org', 'http://listed.org', 'http://unknown.org'])) => {
      const script = newScript(origin === '', code);
      const path = `${page.path}s${script.id}.js`;
      files.set(path, { code: script.code, delay: pick([0, 0, 0, 30, 150]) });
      if (origin.includes('unknown')) page.isOrdered = false;
      return origin + path;
    };
    const tag = (src, more = '') => `<script src="${src}"${more}></script>`;
    /** The code that loads a script always runs in the bare browser too. */
    const running = (code) => (random() < 0.6 ? `<script>${code}</script>` : tag(address(code, '')));
    const inTime = (code) => (random() < 0.5 ? code : `setTimeout(() => { ${code} }, ${pick([0, 5, 40, 120])})`);
    const added = (more) =>
      running(
        inTime(
          `{ const s = document.createElement('script'); s.src = '${address()}'; ${more} ${pick(HANDLERS)} ${pick(PLACES)} }`,
        ),
      );
    const escaped = (markup) => markup.replaceAll('</', '<\\/');
    const ORDERED = {
      inline: () => `<script>${newScript(true).code}</script>`,
      parsed: () => tag(address()),
      written: () =>
        `<script>document.write('${escaped(tag(address()) + (random() < 0.4 ? tag(address()) : ''))}')</script>`,
    };
    const OTHERS = {
      writtenByFile: () => tag(address(`document.write('${tag(address())}')`, '')),
      writing: () => tag(address(`document.open(); document.write('<i>Written</i>'); document.close()`)),
      added: () => added(''),
      inOrder: () => added('s.async = false;'),
      alsoInOrder: () => added('s.async = false;'),
      fragment: () =>
        running(
          inTime(
            `{ const s = document.createRange().createContextualFragment('${escaped(tag(address()))}'); ${pick(PLACES)} }`,
          ),
        ),
      async: () => tag(address(), ' async'),
      deferred: () => tag(address(), ' defer'),
      module: () => tag(address(), ' type="module"'),
    };
    const kinds = random() < 0.25 ? ORDERED : { ...ORDERED, ...OTHERS };
    const between = () =>
      pick(['', '', '\n', '\n', PAUSE, `\n${PAUSE}`, '<div>', '</div>', '<p>Text</p>'.repeat(pick([1, 1500]))]);
    const parts = Array.from({ length: 2 + Math.floor(6 * random()) }, () => pick(Object.values(kinds))() + between());
    page.isOrdered &&= kinds === ORDERED;
    page.html = `<!doctype html><meta charset="utf-8"><title>Start</title><script>var ran = []</script>\n${parts.join('')}<p id="end">`;
    return page;
  });

  async function answer({ url }, response) {
    const { pathname } = new URL(url);
    const file = files.get(pathname);
    if (file) {
      await pause(file.delay);
      return response
        .writeHead(200, { 'content-type': 'text/javascript', 'access-control-allow-origin': '*' })
        .end(file.code);
    }
    for (const [i, chunk] of pages[Number(pathname.split('/')[1])].html.split(PAUSE).entries()) {
      if (i > 0) await pause(200);
      response.write(chunk);
    }
    return response.end();
  }
  return { pages, respond: (request, response) => /\.org\/\d+\//.test(request.url) && answer(request, response) };
}
