import { FROM_RELAY, TO_RELAY } from '../../contract/repair.js';
import { CustomEvent, MessageChannel } from './natives.js';

function sharesOriginWithTop(): boolean {
  try {
    return top!.document !== undefined;
  } catch {
    return false;
  }
}

/** Opens the way to the relay, and gives the function that sends a line. */
export function connectToRelay(hear: (line: string) => void): (line: string) => void {
  // Events come first, as Firefox holds `postMessage` back while the page keeps it busy.
  if (sharesOriginWithTop()) {
    top!.addEventListener(FROM_RELAY, (event) => hear(String((event as CustomEvent).detail)));
    return (detail) => top!.dispatchEvent(new CustomEvent(TO_RELAY, { detail }));
  }
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = ({ data }) => hear(String(data));
  top!.postMessage(TO_RELAY, '*', [port2]);
  return (line) => port1.postMessage(line);
}
