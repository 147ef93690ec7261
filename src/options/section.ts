import type { Undo } from '../contract/commands.js';
import type { OptionsView } from '../contract/views.js';
import { byId } from '../pages/dom.js';

/** Runs a change, redraws the page, and shows the outcome in the element with the id `status`, with any way to undo it. */
export type Act = (status: string, work: () => Promise<string | void | { text: string; undo: Undo }>) => Promise<void>;

/** Wires one part of the page, and gives the function that draws it. */
export type Section = (act: Act) => (view: OptionsView) => void;

/** Lists show this many rows; searching finds the rest. */
export const MAX_ROWS = 100;

/** A form is not sent again until its work is done, so a double click counts once. */
export function onSubmit(formId: string, handle: () => Promise<void>): void {
  let isBusy = false;
  byId(formId).onsubmit = (event) => {
    event.preventDefault();
    if (isBusy) return;
    isBusy = true;
    void handle().finally(() => (isBusy = false));
  };
}
