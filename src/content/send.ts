/**
 * Undefined if the background cannot be reached, as after an update. Every page pays for what a content script loads, so
 * this uses the `chrome` object that both browsers have, and not the polyfill.
 */
export async function sendToBackground<Answer>(message: object): Promise<Answer | undefined> {
  try {
    return (await chrome.runtime.sendMessage(message)) as Answer | undefined;
  } catch {
    return undefined;
  }
}
