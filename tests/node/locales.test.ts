import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';

const messagesOf = (locale) => JSON.parse(readFileSync(`public/_locales/${locale}/messages.json`, 'utf8'));
const english = messagesOf('en');
const placeholders = (messages) =>
  Object.fromEntries(
    Object.entries(messages).map(([name, { message }]) => [name, message && (message.match(/\$\d?/g) ?? []).sort()]),
  );

it.each(['de', 'es', 'fr', 'zh_CN'])('has every message and placeholder in %s', (locale) => {
  const messages = messagesOf(locale);
  expect(placeholders(messages)).toEqual(placeholders(english));
  expect(messages.language.message).toBe(locale.slice(0, 2));
  expect(Object.keys(english).filter((name) => messages[name].message === english[name].message).length).toBeLessThan(
    10,
  );
  // The stores refuse a longer one.
  expect(messages.description.message.length).toBeLessThanOrEqual(132);
});

it('has a text for each message that the code names, and no text that it never uses', () => {
  const files = readdirSync('src', { recursive: true }).filter((name) => /\.(?:ts|html)$/.test(name));
  const code = [...files.map((name) => join('src', name)), 'manifest.json']
    .map((file) => readFileSync(file, 'utf8'))
    .join('');
  const namesIn = (pattern) => [...code.matchAll(pattern)].map(([, name]) => name);
  const named = [
    ...namesIn(/(?:\b(?:t|message|getMessage|refusal)\(\s*'|data-(?:text|label)=")(\w+)/g),
    ...namesIn(/\bplural\('(\w+)/g).flatMap((name) => [`${name}_one`, `${name}_other`]),
  ];
  expect(named.length).toBeGreaterThan(100);
  expect(named.filter((name) => !(name in english))).toEqual([]);
  // A name with `_` is put together at run time.
  const isPutTogether = (prefix) =>
    [`\`${prefix}_$`, `named('${prefix}'`, `plural('${prefix}'`].some((start) => code.includes(start));
  const isUsed = (name) =>
    new RegExp(`['"_]${name}['"_]|^ +${name}:`, 'm').test(code) || isPutTogether(name.split('_')[0]);
  expect(Object.keys(english).filter((name) => !isUsed(name))).toEqual([]);
});
