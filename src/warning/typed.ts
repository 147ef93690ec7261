import type { TypedFields } from '../contract/commands.js';
import { byId, h } from '../pages/dom.js';

/** Shows what the user typed in the form that failed. */
export function showTyped(fields: TypedFields): void {
  byId('typed-details').hidden = fields.length === 0;
  const boxes = fields.map(({ name, value }) => {
    const rows = Math.min(8, value.split('\n').length + Math.floor(value.length / 64));
    return h('label', {}, name, h('textarea', { readOnly: true, value, autocomplete: 'off', rows }));
  });
  byId('typed').replaceChildren(...boxes);
}
