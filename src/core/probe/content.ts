import crc32 from 'crc-32';
import { Parser } from 'htmlparser2';
import { tryUrl } from '../host.js';
import type { Content, Part } from './observation.js';
import { refreshTarget } from './refresh.js';
import { leavesHttps, navigates, onlyDestination, plainAddressIn, testsForBrowser } from './scripts.js';

const MAX_ITEMS = 5000;
const MAX_LINKS = 200;
/** The parser's work on a tag grows with the number that are open. */
const MAX_DEPTH = 2000;
/** A page with fewer different words than these may be only a notice, or only a way to another page. */
const WORDS_OF_A_NOTICE = 80;
const WORDS_OF_A_STUB = 20;

/** A browser that runs scripts and shows frames passes over what is in these. */
const INERT = ['noscript', 'noframes', 'template', 'iframe'];
const SCRIPT_TYPE = /^$|script|^module$/i;
const CHALLENGE =
  /checking (?:your browser|if the site)|just a moment|(?:you are|you're) (?:a human|human|not a (?:ro)?bot)|are you a (?:ro)?bot|javascript and cookies|ddos|being verified|too many requests|request (?:was )?rejected|access denied/i;

/** Numbers change from load to load, and a page may show its own address. */
function addWords(words: Set<string>, text: string): void {
  for (const [word] of text
    .toLowerCase()
    .replaceAll('https', 'http')
    .matchAll(/[\p{L}\d]{1,40}/gu)) {
    if (words.size >= MAX_ITEMS) return;
    if (!/\d/.test(word)) words.add(word);
  }
}

function importsOf(css: string): string[] {
  return Array.from(css.matchAll(/@import\s{0,9}(?:url\()?\s?["']?([^"');\s]{1,2000})/g), ([, address]) => address!);
}

/** Collects what a document or a style sheet holds. */
class Reader {
  readonly structure = new Set<string>();
  readonly words = new Set<string>();
  readonly content: Content = {
    title: '',
    structure: this.structure,
    words: this.words,
    links: [],
    parts: [],
    scriptLeaves: false,
  };

  /** `upgradesItself`: the page has told the browser to load its parts over HTTPS. */
  constructor(
    public base: string,
    public upgradesItself: boolean,
  ) {}

  absolute(address: string): string | undefined {
    return tryUrl(address.trim(), this.base)?.href;
  }

  /** Notes an address that a secure page may not use if it is plain. */
  uses(url: string | undefined): void {
    if (url && !this.upgradesItself && /^(?:http|ws):/.test(url)) this.content.plainPart ??= url;
  }

  loads(kind: Part['kind'], address: string | undefined): void {
    const url = address?.trim() ? this.absolute(address) : undefined;
    if (!url?.startsWith('http') || this.content.parts.length >= MAX_LINKS) return;
    this.content.parts.push({ kind, url: this.upgradesItself ? url.replace(/^http:/, 'https:') : url });
    // A browser upgrades a secure page's images by itself.
    if (kind === 'image') return;
    this.uses(url);
    // An application's page may have no text of its own.
    addWords(this.words, new URL(url).pathname);
  }

  runs(script: string): void {
    this.content.scriptLeaves ||= leavesHttps(script);
    this.uses(plainAddressIn(script));
  }
}

/** Reads any body but a page's. */
export function readOtherContent(text: string, url: string, kind: Part['kind'] | undefined): Content {
  const reader = new Reader(url, false);
  addWords(reader.words, text);
  if (kind === 'script') reader.runs(text);
  if (kind === 'style') for (const address of importsOf(text)) reader.loads('style', address);
  return { ...reader.content, checksum: crc32.str(text.replaceAll('https:', 'http:')) };
}

function readTag(reader: Reader, name: string, attributes: Record<string, string>): void {
  const { href, src, action, data, rel = '', 'http-equiv': header = '', content: value = '' } = attributes;
  const { content } = reader;
  if (name === 'base' && href) reader.base = reader.absolute(href) ?? reader.base;
  else if (name === 'a' && href && content.links.length < MAX_LINKS)
    content.links.push(reader.absolute(href) ?? reader.base);
  else if (name === 'script') reader.loads('script', src);
  else if (name === 'iframe' || name === 'frame' || name === 'object') reader.loads('frame', src ?? data);
  else if (name === 'img') reader.loads('image', src);
  else if (name === 'link' && /\bstylesheet\b/i.test(rel)) reader.loads('style', href);
  else if (name === 'form' && action) reader.uses(reader.absolute(action));
  else if (/^refresh$/i.test(header)) content.onward ??= refreshTarget(value, reader.base);
  else if (/^content-security-policy$/i.test(header) && value.includes('upgrade-insecure-requests'))
    reader.upgradesItself = true;
}

export function readHtml(html: string, url: string, upgradesItself: boolean): Content {
  const reader = new Reader(url, upgradesItself);
  const { content, structure, words } = reader;
  const open: string[] = [];
  const scripts: string[] = [];
  let [inertDepth, hasTitle, isScript, firstText] = [0, false, false, ''];

  const parser = new Parser({
    onopentag(name, attributes) {
      const { class: classes = '', type = '', onload } = attributes;
      if (structure.size < MAX_ITEMS)
        structure.add(
          `${open.at(-1)} ${name} ${classes
            .slice(0, 200)
            .replace(/\S*\d\S*/g, '')
            .slice(0, 60)}`,
        );
      if (open.push(name) > MAX_DEPTH) parser.pause();
      isScript = name === 'script' && inertDepth === 0 && SCRIPT_TYPE.test(type);
      if (isScript) scripts.push('');
      if (name === 'body' && onload) scripts.push(onload);
      if (inertDepth === 0) readTag(reader, name, attributes);
      if (INERT.includes(name)) inertDepth++;
    },
    ontext(text) {
      const inside = open.at(-1);
      if (isScript) scripts[scripts.length - 1] += text;
      if (inside === 'script' || inertDepth > 0) return;
      if (inside === 'style') return importsOf(text).forEach((address) => reader.loads('style', address));
      addWords(words, text);
      if (firstText.length < 2000) firstText += text.slice(0, 2000).replace(/\s+/g, ' ');
      if (inside === 'title' && !hasTitle) content.title = (content.title + text).slice(0, 300);
    },
    onclosetag(name) {
      open.pop();
      isScript = false;
      if (INERT.includes(name)) inertDepth--;
      hasTitle ||= name === 'title';
    },
  });
  parser.end(html);

  for (const script of scripts) {
    const destination = onlyDestination(script);
    if (destination) content.onward ??= reader.absolute(destination);
    else reader.runs(script);
  }
  const isChallenge = words.size < WORDS_OF_A_NOTICE && (CHALLENGE.test(firstText) || scripts.some(testsForBrowser));
  const isStub = words.size < WORDS_OF_A_STUB && scripts.some(navigates);
  const standsIn = isChallenge ? 'challenge' : isStub ? 'script-leads-on' : undefined;
  return { ...content, standsIn, title: content.title.replace(/\s+/g, ' ').trim() };
}
