/** The prober runs no script. These are the signs that it reads off a script's text. */

const QUOTE = '["\'`]';
const GOES_TO = String.raw`location(?:(?:\.href)?\s{0,9}=(?!=)|\.(?:replace|assign)\()\s{0,9}`;

const NAVIGATES = new RegExp(GOES_TO);
const ONLY_NAVIGATES = new RegExp(
  String.raw`^(?:(?:window|document|top|self)\.){0,2}${GOES_TO}${QUOTE}([^"'\x60$]{1,2000})${QUOTE}\s?\)?;?$`,
);
const LEAVES = new RegExp(
  [
    `${GOES_TO}${QUOTE}http:`,
    String.raw`location\.protocol\s{0,9}=\s{0,9}${QUOTE}http:?${QUOTE}`,
    String.raw`replace\([^)]{0,30}https[^)]{0,20},\s{0,9}${QUOTE}http(?!s)`,
  ].join('|'),
);
const ASKS_OVER_HTTP = new RegExp(
  String.raw`(?:\b(?:fetch|import|EventSource|getScript|getJSON)\(|\.open\(${QUOTE}\w{3,6}${QUOTE},|\.src\s?=|<script[^>]{0,80}src=\\?)\s{0,9}${QUOTE}(http://[^"'\x60\s]{0,200})`,
);
const PLAIN_SOCKET = new RegExp(String.raw`${QUOTE}(ws://[^"'\x60\s]{0,200})`);

export const navigates = (script: string): boolean => NAVIGATES.test(script);
export const leavesHttps = (script: string): boolean => LEAVES.test(script);

/** The address that a script goes to, if that is all it does. */
export function onlyDestination(script: string): string | undefined {
  return ONLY_NAVIGATES.exec(script.trim())?.[1];
}

/** A plain address that the script uses. One that also knows `wss` is taken to choose by the page's scheme. */
export function plainAddressIn(script: string): string | undefined {
  return ASKS_OVER_HTTP.exec(script)?.[1] ?? (script.includes('wss') ? undefined : PLAIN_SOCKET.exec(script)?.[1]);
}

/** A test for robots gives the browser a cookie, and loads the page again. */
export function testsForBrowser(script: string): boolean {
  return script.includes('document.cookie') && (script.includes('location.reload') || navigates(script));
}
