import type { PageMessage } from '../contract/repair.js';
import { sendToBackground } from './send.js';

/** Shorter than the 30 seconds after which an idle background is stopped. */
const SIGNAL_MS = 20_000;

/**
 * Keeps the background awake while the focus or the pointer is on an element that `isOfForm`. Chromium drops a message
 * whose page is gone before the background has woken, and the page of a form that is refused is gone at once.
 */
export function keepAwakeWhileInUse(isOfForm: (element: Element) => boolean): void {
  // `:hover` cannot tell it: in a page without a doctype, that alone matches only links.
  let pointedAt: Element | undefined;
  let isInUse = false;

  function signal(): void {
    const elements = [document.activeElement, pointedAt];
    isInUse = !document.hidden && elements.some((element) => element && isOfForm(element));
    if (!isInUse) return;
    void sendToBackground({ kind: 'stay-awake' } satisfies PageMessage);
    setTimeout(signal, SIGNAL_MS);
  }

  function onUse({ type, target }: Event): void {
    if (!(target instanceof Element)) return;
    if (type === 'pointerover') pointedAt = target;
    if (!isInUse && isOfForm(target)) signal();
  }

  for (const type of ['focusin', 'pointerover', 'input']) addEventListener(type, onUse, true);
  addEventListener('pointerout', () => (pointedAt = undefined), true);
}
