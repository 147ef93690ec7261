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

/** Replaces a list's rows. Keyboard focus stays at the same position, or falls to `fallback` if that is gone. */
export function fillList(list: HTMLElement, rows: HTMLElement[], fallback?: HTMLElement): void {
  const controls = (): HTMLElement[] => [...list.querySelectorAll<HTMLElement>('button, input')];
  const position = controls().indexOf(document.activeElement as HTMLElement);
  list.replaceChildren(...rows);
  if (position >= 0) (controls()[position] ?? controls().at(-1) ?? fallback)?.focus();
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

export function rowButton(text: string, subject: string, onclick: () => unknown): HTMLButtonElement {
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
