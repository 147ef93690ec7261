import fc from 'fast-check';
import { ruleset } from './rulesets.js';

// Few names and few paths, so that targets, patterns and URLs meet often.
const of = fc.constantFrom;
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));
const many = (part, maxLength) => fc.array(part, { maxLength }).map((texts) => texts.join(''));

const host = joined(many(of('a.', 'b.', 'www.'), 2), of('a', 'b'), of('.com', '.com', '.org'));
const target = fc.oneof(
  { weight: 5, arbitrary: host },
  { weight: 3, arbitrary: host.map((name) => `*.${name}`) },
  of('a.*', 'www.b.*', 'a.*.com', '*.*.a.com', '*.b.*'),
);

const hostPattern = of(
  'a\\.com',
  '(www\\.)?a\\.com',
  '(?:www\\.)?([ab])\\.(?:com|org)',
  '(\\w+)\\.a\\.com',
  '([\\w.-]+)\\.b\\.com',
  '([^/:@]+)',
  '(?!www\\.)([^/]*)',
  'a.com',
  '[^/]+',
);
const pathPart = of(
  ...['x', 'X', 'y/', '/', '(x|xy)', '(?:x/)?', '(\\w+)', '(\\d*)', '.*', '(.+)', '[xy]', '[^/]*', '\\?', '.'],
  ...['\\*', '\\^', '\\|', '$', '(?:$|\\?)', '(?!x)', '(?!y/|$)', '(?=x)', '(?!.*\\.png)', '\\.png', '#', '\\b', 'x+?'],
);
const pattern = fc.oneof(
  { weight: 8, arbitrary: joined(of('^http://'), hostPattern, of('/', '/', '/', '/+', ''), many(pathPart, 3)) },
  of('^http:', '^http://', 'x', '\\.png$', '^http://a\\.com:8080/', '^https?://a\\.com/'),
);
const template = joined(
  of('https://', 'https://', 'https://', 'https://', 'http://'),
  of('a.com', 'www.a.com', 'b.com', '$1.a.com', '$1a.com', '$1', 'a.com:8443', 'a.onion'),
  of('/', '/', '/', ''),
  many(of('x', 'z/', '$1', '$2', '?q', '$$', '\\'), 2),
);
const rule = fc.oneof({ weight: 4, arbitrary: fc.tuple(pattern, template) }, fc.constant(['^http:', 'https:']));

export const anyRulesets = fc
  .array(
    fc.tuple(
      fc.uniqueArray(target, { minLength: 1, maxLength: 4 }),
      fc.array(rule, { minLength: 1, maxLength: 3 }),
      fc.oneof(fc.constant([]), fc.array(pattern, { maxLength: 2 })),
      of({}, {}, {}, {}, { defaultOff: 'broken' }, { defaultOff: 'user rule' }, { platform: 'mixedcontent' }),
    ),
    { minLength: 1, maxLength: 5 },
  )
  .map((all) =>
    all.map(([targets, rules, exclusions, more], i) =>
      ruleset(targets.join(' '), rules, { ...more, exclusions, name: `Ruleset ${i}` }),
    ),
  );

const path = many(of('x', 'x', 'X', 'y', 'y/', '/', '7', '.png', '?', '#', '*', '^', '|', '%20'), 4);
const authority = fc.oneof(
  { weight: 6, arbitrary: host },
  joined(of('', '', 'u:p@', 'a.com@'), host, of('', '', '.'), of('', ':8080', ':443')),
);
const anyUrl = joined(of('http://'), authority, of('/'), path).map((url) => new URL(url).href);
export const anyUrls = fc.array(anyUrl, { minLength: 40, maxLength: 40 });

/** Text that is nearly a URL on one of those hosts, with all that `URL` would change or refuse. */
export const roughUrl = joined(
  of('http://', 'http://', 'http://', 'http://', 'HTTP://', 'http:/', 'http:///', ' http://', 'https://', ''),
  many(of('a.', 'A.', 'xn--a.', 'xn--bcher-kva.', 'ü.', '.', 'u@', '-', '_', '\t', '%61.', ' ', '0x1.', '*.'), 1),
  fc.oneof({ weight: 5, arbitrary: host }, of('1', '1.2.3', '0x7f.1', 'a.1', 'a.0x', '[::1]', '', 'a.-', 'a._')),
  of('', '', '', '', '.', '..', ':80', ':8080', ':', ':99999', '\\', '?', '#', '\n'),
  of('/', '/', '/', ''),
  many(
    fc.oneof(of('x', '/', '.', '..', '%2e', '%2E', '?', '#', 'é'), fc.string({ unit: 'binary-ascii', maxLength: 1 })),
    5,
  ),
);
