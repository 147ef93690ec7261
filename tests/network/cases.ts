import { seeded } from '../../scripts/samples/random.js';

/** What is wrong with a host's HTTPS, with how often it comes. Those that cost seconds of waiting are rarer. */
const FAULTS = {
  none: 4,
  refused: 6,
  reset: 2,
  'bad-certificate': 2,
  'to-http': 3,
  errors: 2,
  dropped: 2,
  slow: 1,
  portal: 2,
  dead: 1,
  unresolved: 1,
};
const KINDS = { unknown: 4, known: 2, bare: 2, 'known-http': 1 };
const WAYS = { link: 7, redirect: 4, typed: 4, window: 3, reload: 2, start: 1 };
const ROUTES = { direct: 4, proxy: 1, socks: 1 };

/** Each case has a host of its own, as a browser remembers where it has fallen back. */
export function casesFor(seed, count) {
  const random = seeded(seed);
  const pick = (weights) => {
    const all = Object.entries(weights).flatMap(([name, weight]) => Array(weight).fill(name));
    return all[Math.floor(random() * all.length)];
  };
  return Array.from({ length: count }, (_, number) => {
    const [kind, fault, way, route, sleeps] = [pick(KINDS), pick(FAULTS), pick(WAYS), pick(ROUTES), random() < 0.5];
    // A reload follows a name that did not resolve, which only a browser without a proxy can see.
    const own = way === 'reload' ? 'direct' : route;
    return { number, kind, fault, way, route: own, sleeps, host: `${own}-${kind}-${number}.org` };
  });
}

/** The site list that makes the hosts what their kinds say. */
export function originsOf(cases) {
  const origin = ({ kind, host }) =>
    ({ known: `https://${host}`, bare: `https://www.${host}`, 'known-http': `http://${host}` })[kind];
  return cases.flatMap((one) => origin(one) ?? []).join('\n');
}
