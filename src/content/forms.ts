import type { PageMessage } from '../contract/repair.js';
import { MAX_FIELDS, MAX_FORM_CHARS } from '../core/tab/form-limits.js';
import { keepAwakeWhileInUse } from './form-in-use.js';
import { sendToBackground } from './send.js';

/** Reads what was typed in a form that is being posted to an `http:` address, so that it is not lost if that fails. */

type Control = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

const NOT_TYPED = ['password', 'hidden', 'file', 'submit', 'reset', 'button', 'image'];
/** A field keeps these names while the page shows its password as text. */
const SECRET = /password|one-time-code|\bcc-/i;

function isSecret(control: Control): boolean {
  const masking = getComputedStyle(control).getPropertyValue('-webkit-text-security');
  return SECRET.test(control.getAttribute('autocomplete') ?? '') || !['', 'none'].includes(masking);
}

function valueOf(control: Control): string {
  if (control instanceof HTMLSelectElement) return Array.from(control.selectedOptions, ({ text }) => text).join('\n');
  const isUnchosen =
    control instanceof HTMLInputElement && ['checkbox', 'radio'].includes(control.type) && !control.checked;
  return isUnchosen ? '' : control.value;
}

/** The label's own words, without those of a control that stands inside it. */
function nameOf(control: Control): string {
  const words = [...(control.labels?.[0]?.childNodes ?? [])].filter((node) => !node.contains(control));
  const label = words
    .map((node) => node.textContent)
    .join('')
    .trim();
  return (label || control.name).slice(0, 200);
}

function fieldsOf(form: HTMLFormElement): { name: string; value: string }[] {
  const controls = [...document.querySelectorAll<Control>('input, textarea, select')].filter(
    (control) => control.form === form && control.name && !NOT_TYPED.includes(control.type) && !isSecret(control),
  );
  const fields = [];
  let room = MAX_FORM_CHARS;
  for (const control of controls) {
    const name = nameOf(control);
    const value = valueOf(control).slice(0, Math.max(0, room - name.length));
    if (value === '' || fields.length === MAX_FIELDS) continue;
    room -= name.length + value.length;
    fields.push({ name, value });
  }
  return fields;
}

/** The `http:` address to which the form is posted, if it is. A button may have an address and a method of its own. */
function httpActionOf(form: HTMLFormElement, button: Element | null): string | undefined {
  // A field named `action` or `method` hides the form's own property.
  const setting = (name: string): string => button?.getAttribute(`form${name}`) ?? form.getAttribute(name) ?? '';
  const action = setting('action') ? URL.parse(setting('action'), document.baseURI)?.href : document.URL;
  return setting('method').toLowerCase() === 'post' && action?.startsWith('http:') ? action : undefined;
}

/** In an old page's table, a field often belongs to a form that does not hold it. */
function formOf(element: Element): HTMLFormElement | null {
  const { form } = element as Control;
  return form instanceof HTMLFormElement ? form : element.closest('form');
}

let submitter: HTMLElement | null = null;
addEventListener('submit', (event) => (submitter = event.submitter), true);
addEventListener(
  'formdata',
  ({ target: form }) => {
    if (!(form instanceof HTMLFormElement)) return;
    const action = httpActionOf(form, submitter && formOf(submitter) === form ? submitter : null);
    if (action) void sendToBackground({ kind: 'form', form: { action, fields: fieldsOf(form) } } satisfies PageMessage);
  },
  true,
);

keepAwakeWhileInUse((element) => {
  const form = formOf(element);
  return form !== null && httpActionOf(form, element) !== undefined;
});
