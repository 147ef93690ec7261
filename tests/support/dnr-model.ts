/** A model of how Chromium applies declarativeNetRequest rules. A browser test checks it against the real thing. */
const ACTION_ORDER = ['redirect', 'upgradeScheme', 'block', 'allowAllRequests', 'allow'];

function filterToRegex(filter) {
  const body = filter.replace(/^\|/, '').replace(/\|$/, '');
  const source = body.replace(/[^\w]/g, (char) =>
    char === '*' ? '.*' : char === '^' ? '(?:[^\\w.%-]|$)' : `\\${char}`,
  );
  return `${filter.startsWith('|') ? '^' : ''}${source}${filter.length > 1 && filter.endsWith('|') ? '$' : ''}`;
}

function perform({ rule: { action }, pattern }, url) {
  if (action.type === 'upgradeScheme') return url.href.replace(/^http:/, 'https:');
  if (action.type === 'block') return 'blocked';
  if (action.type !== 'redirect') return url.href;
  const { transform, regexSubstitution } = action.redirect;
  if (action.redirect.url) return action.redirect.url;
  if (transform) {
    const credentials = /^\w+:\/\/([^/]*@)/.exec(url.href)?.[1] ?? '';
    const port = transform.port ?? url.port;
    return `${transform.scheme}://${credentials}${transform.host}${port && `:${port}`}${url.href.slice(url.href.indexOf('/', 8))}`;
  }
  if (regexSubstitution.startsWith('{hook}')) return 'hook';
  return url.href.replace(pattern, (...groups) =>
    regexSubstitution.replace(/\\(.)/g, (_, char) => (char === '\\' ? char : groups[char])),
  );
}

/** Returns a function from a URL to where it goes: a URL, `hook` or `blocked`. */
export function dnrModel(rules) {
  const byDomain = new Map();
  for (const rule of rules.filter(({ action }) => action.type !== 'modifyHeaders')) {
    const { urlFilter, regexFilter, requestDomains, isUrlFilterCaseSensitive } = rule.condition;
    const item = {
      rule,
      pattern: new RegExp(regexFilter ?? filterToRegex(urlFilter ?? ''), isUrlFilterCaseSensitive ? '' : 'i'),
    };
    // Only an index: a rule that starts with a literal host can match nothing else.
    const literalHost =
      /^\|http:\/\/([\w.-]+)\//.exec(urlFilter) ?? /^\^http:\/\/((?:[\w-]|\\\.)+)\/(?![*?{])/.exec(regexFilter);
    for (const key of requestDomains ?? [literalHost?.[1].replaceAll('\\', '') ?? '']) {
      if (!byDomain.has(key)) byDomain.set(key, []);
      byDomain.get(key).push(item);
    }
  }

  // A URL is mostly asked about twice in a row, as a page and as a part.
  let last = {};
  function rulesFor(url) {
    if (last.href === url.href) return last.items;
    const labels = url.hostname.replace(/\.$/, '').split('.');
    const domains = labels.map((_, i) => labels.slice(i).join('.'));
    const { href } = url;
    const applies = ({ rule: { condition }, pattern }) =>
      pattern.test(href) && !condition.excludedRequestDomains?.some((domain) => domains.includes(domain));
    last = { href, items: [...new Set(['', ...domains])].flatMap((key) => byDomain.get(key)?.filter(applies) ?? []) };
    return last.items;
  }

  /** `top` is the address of the page that a part is for. */
  return (address, type = 'image', { tabId = 1, method = 'GET', top = undefined } = {}) => {
    const url = new URL(address);
    const rank = ({ rule }) => rule.priority * 8 + ACTION_ORDER.indexOf(rule.action.type);
    const matching = (one, kind, verb) =>
      rulesFor(one).filter(
        ({ rule: { condition } }) =>
          (condition.resourceTypes?.includes(kind) ??
            !(condition.excludedResourceTypes ?? ['main_frame']).includes(kind)) &&
          (condition.tabIds?.includes(tabId) ?? true) &&
          (condition.requestMethods?.includes(verb.toLowerCase()) ?? true),
      );
    const ofPage = top ? matching(new URL(top), 'main_frame', 'GET') : [];
    const matches = [
      ...ofPage.filter(({ rule }) => rule.action.type === 'allowAllRequests'),
      ...matching(url, type, method),
    ];
    if (matches.length === 0) return url.href;
    const best = Math.max(...matches.map(rank));
    const results = new Set(matches.filter((item) => rank(item) === best).map((item) => perform(item, url)));
    if (results.size > 1) throw new Error(`rules of equal priority disagree on ${address}: ${[...results]}`);
    return [...results][0];
  };
}
