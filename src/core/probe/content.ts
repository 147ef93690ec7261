import { Parser } from 'htmlparser2';
import { tryUrl } from '../host.js';
import type { Content } from './observation.js';

const MAX_ITEMS = 5000;
const MAX_LINKS = 200;
/** The parser's work on a tag grows with the number that are open. */
const MAX_DEPTH = 2000;
const LEAVES =
  /location(?:\.href)?\s{0,9}=\s{0,9}["'`]http:|location\.(?:replace|assign)\(\s{0,9}["'`]http:|location\.protocol\s{0,9}=\s{0,9}["'`]http:?["'`]|replace\([^)]{0,30}https[^)]{0,20},\s{0,9}["'`]http(?!s)/;

/** Numbers change from load to load, and a page may show its own address. */
function addWords(words: Set<string>, text: string): void {
  for (const [word] of text
    .toLowerCase()
    .replaceAll('https', 'http')
    .matchAll(/[\p{L}\d]{1,40}/gu))
    if (words.size < MAX_ITEMS && !/\d/.test(word)) words.add(word);
}

export function readPlainContent(text: string): Content {
  const words = new Set<string>();
  addWords(words, text);
  return { title: '', structure: new Set(), words, links: [], scriptLeaves: false };
}

/** `upgradesItself`: a header has told the browser to load the page's parts over HTTPS. */
export function readHtml(html: string, url: string, upgradesItself: boolean): Content {
  const [structure, words] = [new Set<string>(), new Set<string>()];
  const content: Content = { title: '', structure, words, links: [], scriptLeaves: false };
  const open: string[] = [];
  let base = url;
  let hasTitle = false;
  const absolute = (address: string): string | undefined => tryUrl(address.trim(), base)?.href;
  const needs = (address: string | undefined): void => {
    const part = address ? absolute(address) : undefined;
    if (!upgradesItself && part?.startsWith('http:')) content.plainPart ??= part;
    // An application's page may have no text of its own.
    if (part) addWords(words, new URL(part).pathname);
  };

  const parser = new Parser({
    onopentag(name, { href, src, rel = '', class: classes = '', 'http-equiv': header = '', content: value = '' }) {
      if (structure.size < MAX_ITEMS)
        structure.add(`${open.at(-1)} ${name} ${classes.replace(/\S*\d\S*/g, '').slice(0, 60)}`);
      if (open.push(name) > MAX_DEPTH) parser.pause();
      if (name === 'base' && href) base = absolute(href) ?? base;
      else if (name === 'a' && href && content.links.length < MAX_LINKS) content.links.push(absolute(href) ?? url);
      else if (['script', 'iframe', 'frame'].includes(name)) needs(src);
      else if (name === 'link' && /\bstylesheet\b/i.test(rel)) needs(href);
      else if (/^refresh$/i.test(header))
        content.refresh ??= absolute(/[;,] ?(?:url ?= ?)?['"]?([^'"]+)/i.exec(value)?.[1] ?? '');
      else if (/^content-security-policy$/i.test(header) && value.includes('upgrade-insecure-requests'))
        upgradesItself = true;
    },
    ontext(text) {
      const inside = open.at(-1);
      if (inside === 'script') content.scriptLeaves ||= LEAVES.test(text);
      else if (inside === 'style') needs(/@import\s{1,9}(?:url\()?["']?([^"');\s]+)/.exec(text)?.[1]);
      else addWords(words, text);
      if (inside === 'title' && !hasTitle) content.title = (content.title + text).slice(0, 300);
    },
    onclosetag(name) {
      open.pop();
      hasTitle ||= name === 'title';
    },
  });
  parser.end(html);
  return { ...content, title: content.title.replace(/\s+/g, ' ').trim() };
}
