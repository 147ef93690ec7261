import type { Undo } from '../contract/commands.js';
import type { OptionsView } from '../contract/views.js';
import { byId } from '../pages/dom.js';

/** Runs a change, redraws the page, and shows the outcome in the element with the id `status`, with any way to undo it. */
export type Act = (status: string, work: () => Promise<string | void | { text: string; undo: Undo }>) => void;

/** Wires one part of the page, and gives the function that draws it. */
export type Section = (act: Act) => (view: OptionsView) => void;

/** Lists show this many rows; searching finds the rest. */
export const MAX_ROWS = 100;

export function onSubmit(formId: string, handle: () => void): void {
  byId(formId).onsubmit = (event) => {
    event.preventDefault();
    handle();
  };
}
