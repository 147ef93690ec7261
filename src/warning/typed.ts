import browser from 'webextension-polyfill';
import type { TypedFields } from '../contract/commands.js';
import { byId, h } from '../pages/dom.js';

/** The form's tab is going back to it. If that takes longer, all fields are listed. */
const FORM_MS = 3000;

/** A browser tells of a form's fields but not of their kinds, so the form itself is asked. */
async function hiddenNamesIn(tabId: number): Promise<unknown[]> {
  const func = (): string[] => {
    const fields = [...document.querySelectorAll<HTMLInputElement>('input, textarea, select')];
    const shown = fields.filter(({ type }) => type !== 'hidden').map(({ name }) => name);
    return fields
      .map(({ name }) => name)
      .filter((name) => !shown.includes(name))
      .slice(0, 500);
  };
  const ask = (): Promise<unknown[]> =>
    browser.scripting
      .executeScript({ target: { tabId, allFrames: true }, func })
      .then((all) => all.flatMap(({ result }) => result));
  return new Promise((resolve) => {
    const attempt = (): void =>
      void ask().then(
        (names) => names.length > 0 && resolve(names),
        () => undefined,
      );
    const onUpdated = (id: number, { status }: browser.Tabs.OnUpdatedChangeInfoType): unknown =>
      id === tabId && status === 'complete' && attempt();
    browser.tabs.onUpdated.addListener(onUpdated);
    attempt();
    setTimeout(() => {
      browser.tabs.onUpdated.removeListener(onUpdated);
      resolve([]);
    }, FORM_MS);
  });
}

function fill(fields: TypedFields): void {
  byId('typed-details').hidden = fields.length === 0;
  const boxes = fields.map(({ name, value }) => {
    const shared = { readOnly: true, value, autocomplete: 'off' } as const;
    const rows = Math.min(8, value.split('\n').length + (value.length >> 6));
    const box = /pass|pwd|secret|cvc|cvv/i.test(name)
      ? h('input', { ...shared, type: 'password' })
      : h('textarea', { ...shared, rows });
    return h('label', {}, name, box);
  });
  byId('typed').replaceChildren(...boxes);
}

/** Shows what the user typed in the form that failed. */
export async function showTyped(fields: TypedFields, formTab: number): Promise<void> {
  const filled = fields.filter(({ value }) => value !== '');
  fill(filled);
  const hidden = filled.length > 0 ? await hiddenNamesIn(formTab) : [];
  if (hidden.length > 0) fill(filled.filter(({ name }) => !hidden.includes(name)));
}
