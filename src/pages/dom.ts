import { messageOf } from '../core/errors.js';
import { t } from './text.js';

const WORKING_MS = 150;

type Child = Node | string | false | undefined;

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** Makes an element. Strings become text nodes, so nothing untrusted is ever read as markup. */
export function h<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]>,
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((child): child is Node | string => Boolean(child)));
  return element;
}

const controlsIn = (element: Element): HTMLInputElement[] => [
  ...element.querySelectorAll<HTMLInputElement>('button, input'),
];

/** A row that has not changed stays in the page, or a click that has begun on it would be lost. It takes the new row's handlers. */
function takeOver(old: Element, fresh: HTMLElement): void {
  const controls = controlsIn(fresh);
  for (const [i, control] of controlsIn(old).entries()) {
    const { onclick, onchange, checked } = controls[i]!;
    Object.assign(control, { onclick, onchange, checked });
  }
}

/** Sets a list's rows. Keyboard focus stays at the same position, or falls to `fallback` if that is gone. */
export function fillList(list: HTMLElement, rows: HTMLElement[], fallback?: HTMLElement): void {
  const position = controlsIn(list).indexOf(document.activeElement as HTMLInputElement);
  for (const [i, fresh] of rows.entries()) {
    const old = list.children[i];
    if (!old) list.append(fresh);
    else if (old.isEqualNode(fresh)) takeOver(old, fresh);
    else old.replaceWith(fresh);
  }
  while (list.children.length > rows.length) list.lastElementChild!.remove();
  if (position >= 0) (controlsIn(list)[position] ?? controlsIn(list).at(-1) ?? fallback)?.focus();
}

/** A row of a list: a name, a note under it, and controls at the end. */
export function row(name: string, note: string, ...controls: Child[]): HTMLLIElement {
  return h(
    'li',
    { className: 'row' },
    h('span', { className: 'grow' }, name && h('bdi', {}, name), note && h('small', {}, note)),
    ...controls,
  );
}

export function rowButton(text: string, subject: string, work: () => unknown): HTMLButtonElement {
  // The second half of a double click would land on whichever button has moved into this one's place.
  const onclick = ({ detail }: MouseEvent): unknown => detail < 2 && work();
  return h('button', { type: 'button', className: 'quiet', ariaLabel: `${text}: ${subject}`, onclick }, text);
}

/** Runs `work` and shows in `status` what it says, or why it failed. */
export async function report(status: HTMLElement, work: () => Promise<string | void>): Promise<void> {
  status.textContent = '';
  status.classList.remove('error');
  // Compiling a rule can take seconds.
  const timer = setTimeout(() => (status.textContent ||= t('working')), WORKING_MS);
  status.ariaBusy = 'true';
  try {
    const outcome = await work();
    status.textContent = outcome ?? '';
  } catch (error) {
    status.classList.add('error');
    status.textContent = messageOf(error);
  } finally {
    clearTimeout(timer);
    status.ariaBusy = null;
  }
}
