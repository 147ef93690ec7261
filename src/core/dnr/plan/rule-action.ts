import { upgradeScheme } from '../../engine/body.js';
import { HTTP, isAcceptableAnswer } from '../../engine/url.js';
import { hostOf } from '../../host.js';
import { UNSET } from '../../patterns/program.js';
import { parseTemplate, substitute } from '../../patterns/template.js';
import { siteOf } from '../../registrable-domain.js';
import { siteOfSubdomains } from '../../public-suffixes.js';
import { type Action, hook, type Redirect, UPGRADE } from './ordered-plan.js';
import type { Prepared } from './prepare-pattern.js';
import { afterHoles, HOLE, holeIndex, holeMark, isRest, isSettled, pathStart, type Shape } from './url-shape.js';
import type { Thread } from './split-by-pattern.js';

const LOST = '\0';

/** The site of every host that `host`, which may have holes, stands for. */
function siteOfHosts(host: string): string | undefined {
  if (!HOLE.test(host)) return siteOf(host);
  const tail = afterHoles(host);
  return tail.includes('.') ? siteOfSubdomains(tail.slice(tail.indexOf('.') + 1)) : undefined;
}

/** Moves a dot that ends the holes before it out into the text: `⟨(?:\w+\.)+⟩a.org` ends as `.a.org` does. */
export function withDotsShown(host: string, { holes }: Shape): string {
  return host.replace(
    new RegExp(`(^|[./])?(${HOLE.source})(?=[\\w-])`, 'g'),
    (all, before: string | undefined, mark: string, at: number) => {
      const { node } = holes[holeIndex(mark)]!;
      if (node.kind !== 'repeat' || (node.min === 0 && before === undefined && at > 0)) return all;
      let last = node.body;
      while (last.kind === 'capture' || (last.kind === 'sequence' && last.items.length > 0))
        last = last.kind === 'capture' ? last.body : last.items.at(-1)!;
      return last.kind === 'text' && last.text.endsWith('.') ? `${all}.` : all;
    },
  );
}

/** The new URL with the shape's holes in it, or undefined if the template needs what a hole hides. */
function expand({ shape, position, spans, lost }: Thread, pattern: Prepared, template: string): string | undefined {
  if (/[^!-~]|\$['`]/.test(template)) return undefined;
  const marked = [[0, position], ...spans.slice(1)];
  for (const index of lost) marked[index] = [shape.text.length, shape.text.length + 1];
  const bounds = Array.from(marked, (span) => span ?? [UNSET, UNSET]).flat();
  const names = pattern.groups.map(({ name }) => name);
  const answer = substitute(shape.text + LOST, bounds, parseTemplate(template, names)).slice(0, -1);
  return answer.includes(LOST) ? undefined : answer;
}

/** Whether a match that stops at the end of `text` has read the whole URL. */
function readsAll(shape: Shape): boolean {
  const last = shape.holes.at(-1);
  return (
    shape.ended || (last !== undefined && isRest(last.node) && shape.text.endsWith(holeMark(shape.holes.length - 1)))
  );
}

function cheapestRedirect(
  shape: Shape,
  answer: string,
  origin: URL | undefined,
  common: Pick<Redirect, 'by' | 'crossSite'>,
): Redirect {
  const path = pathStart(shape);
  const newPath = answer.slice(answer.indexOf('/', 'https://'.length));
  if (origin && !origin.username && !origin.password && path >= 0 && shape.text.slice(path) === newPath) {
    const to = {
      scheme: origin.protocol.slice(0, -1),
      host: origin.hostname,
      ...(origin.port && { port: origin.port }),
    };
    return { ...common, kind: 'transform', to };
  }
  if (readsAll(shape) && !HOLE.test(answer)) return { ...common, kind: 'fixed', to: new URL(answer).href };

  // Text that both end with is no part of the change, and leaving it out lets equal changes be seen as such.
  let [from, to] = [shape, answer];
  if (isSettled(shape) && path >= 0) {
    let same = 0;
    const most = Math.min(shape.text.length - path, newPath.length) - 1;
    while (same < most && shape.text.at(-1 - same) === answer.at(-1 - same)) same++;
    from = { ...shape, text: shape.text.slice(0, shape.text.length - same), ended: false };
    to = answer.slice(0, answer.length - same);
  }
  return { ...common, kind: 'substitute', from, to };
}

export interface RuleMatch {
  thread: Thread;
  pattern: Prepared;
  template: string;
  by: string;
  /** The site of all URLs being planned, where they share one. */
  site(): string | undefined;
  /** Whether the rule may lead to another site whatever the settings. */
  trusted: boolean;
}

/** What a matched rule does to all URLs of the thread's shape; or why the core would go on. */
export function actionFor({
  thread,
  pattern,
  template,
  by,
  site,
  trusted,
}: RuleMatch): Action | 'unchanged' | 'invalid' {
  const { shape } = thread;
  const answer = expand(thread, pattern, template);
  if (answer === undefined) return hook(by, 'its replacement uses a part of the URL that cannot be captured');
  if (answer === shape.text) return 'unchanged';
  if (answer === upgradeScheme(shape.text)) return UPGRADE;

  const [, scheme, host, slash] = /^(https?:\/\/)([^/?#\\]+)(\/?)/.exec(answer) ?? [];
  const whole = readsAll(shape) && !HOLE.test(answer);
  if (whole && !isAcceptableAnswer(answer)) return 'invalid';
  if (!scheme || !host || !(slash || whole)) return hook(by, 'the host of its answer depends on the rest of the URL');
  if (
    HOLE.test(host) ? scheme === HTTP || !holdsOnlyHostParts(host, shape) : scheme === HTTP && shape.holes.length > 0
  ) {
    return hook(by, 'the host of its answer depends on the rest of the URL');
  }
  if (!HOLE.test(host) && !isAcceptableAnswer(`${scheme}${host}/`)) return 'invalid';

  const origin = HOLE.test(host) ? undefined : new URL(`${scheme}${host}/`);
  const oldHost = shape.text.slice(HTTP.length, Math.max(HTTP.length, pathStart(shape)));
  const from = site() ?? (oldHost ? siteOfHosts(withDotsShown(oldHost, shape)) : undefined);
  const to = origin ? siteOf(hostOf(origin)) : siteOfHosts(withDotsShown(host, shape));
  const sameSite = trusted || host === oldHost || (from !== undefined && from === to);
  if (!sameSite && (from === undefined || to === undefined))
    return hook(by, 'whether it leads to another site depends on the host');
  return cheapestRedirect(shape, answer, origin, { by, crossSite: !sameSite });
}

/** Whether the holes in a new host come from the old one, so that it is valid and ends where it seems to. */
function holdsOnlyHostParts(host: string, shape: Shape): boolean {
  const path = pathStart(shape);
  return (
    /^[\w.\ue000-\uf8ff-]+\.[a-z]+$/.test(host) &&
    [...host].every((char) => !HOLE.test(char) || shape.text.indexOf(char) < path)
  );
}
