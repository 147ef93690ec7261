import * as v from 'valibot';
import { addressKey } from '../navigation/addresses.js';
import type { Phase } from '../navigation/phases.js';
import { MAX_FIELDS, MAX_FORM_CHARS } from './form-limits.js';

/** A form's text is read in the page as it is sent, and is kept for as long as its load may fail. */

/** How long the text waits for its load to begin, or for the question's page to take it. */
const HANDOVER_MS = 10_000;

const Fields = v.pipe(
  v.array(v.object({ name: v.string(), value: v.string() })),
  v.maxLength(MAX_FIELDS),
  v.check((fields) => fields.reduce((sum, { name, value }) => sum + name.length + value.length, 0) <= MAX_FORM_CHARS),
);
const SentForm = v.object({ action: v.pipe(v.string(), v.startsWith('http://')), fields: Fields });
export type SentForm = v.InferOutput<typeof SentForm>;
/** With `until`, no load holds the text, and it goes at that time. */
export type KeptForm = SentForm & { until?: number | undefined };

/** What a page reports is untrusted. */
export function readSentForm(value: unknown): SentForm | undefined {
  const { success, output } = v.safeParse(SentForm, value);
  return success ? { action: addressKey(output.action), fields: output.fields } : undefined;
}

/** The address to which the tab is sending a form, if it is. */
export function formAddressIn(phase: Phase): string | undefined {
  if (phase.name === 'http') return phase.method === 'GET' ? undefined : phase.address;
  const isSending =
    'load' in phase && phase.name !== 'shown' && phase.name !== 'stopped' && phase.load.method !== 'GET';
  return isSending ? addressKey(phase.load.upgrade.from) : undefined;
}

/** What becomes of the text when a tab's phase has gone from `before` to `after`. */
export function formAfter(form: KeptForm | undefined, before: Phase, after: Phase, time: number): KeptForm | undefined {
  if (!form) return undefined;
  if (formAddressIn(after)) return form.until === undefined ? form : { ...form, until: undefined };
  // A load that seems to have stopped may still turn out to have failed.
  const mayBeAskedFor = after.name === 'asked' || after.name === 'stopped';
  const hasArrived = after.name === 'shown' && before.name !== 'shown';
  if (hasArrived || (formAddressIn(before) && !mayBeAskedFor)) return undefined;
  if (form.until === undefined) return { ...form, until: time + HANDOVER_MS };
  return time < form.until ? form : undefined;
}
