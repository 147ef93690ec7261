import { isEncoded, SITES_FILE } from '../container.js';
import { UpshiftError } from '../errors.js';

/** Files that people give in place of rules. Each gets one message that says what it is. */

const XZ_MAGIC = [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0];
export const AD_BLOCKING_LIST = 'this is an ad-blocking list, which says nothing about HTTPS';
export const SCRIPT = 'this is a script, not a rule file';
export const REGISTRY_OPENING = /^(?:Windows Registry Editor|REGEDIT4)/;
export const REGISTRY_FILE =
  'this is a Windows registry file; write its hosts as a list, or as JSON such as {"HttpAllowlist": ["a.example"]}';
const BOOKMARKS = 'these are exported bookmarks, not rules; list their addresses one a line';

export function isXz(bytes: Uint8Array): boolean {
  return XZ_MAGIC.every((byte, i) => bytes[i] === byte);
}

export function refuseOtherBytes(bytes: Uint8Array): void {
  if (isXz(bytes))
    throw new UpshiftError('this is an xz file; unpack it, or give a folder of the Chrome UX Report as --sites');
  if (bytes.length > 3 && isEncoded(SITES_FILE, bytes))
    throw new UpshiftError('this is a site list; give it as --sites');
}

const OPENINGS: [RegExp, string][] = [
  [/^(?:#! ?\/|@echo off)/i, SCRIPT],
  [/^\[(?:Adblock|uBlock|AdGuard)[^\]\n]*\]/i, AD_BLOCKING_LIST],
  [/^<!DOCTYPE NETSCAPE-Bookmark-file/i, BOOKMARKS],
  [/^(?:<!DOCTYPE html|<html)(?![^]*<ruleset)/i, 'this is a web page, and holds no <ruleset>'],
  [REGISTRY_OPENING, REGISTRY_FILE],
  [/^%PDF-/, 'this is a PDF document, not a rule file'],
  [/^\{\\rtf/, 'this is rich text; save it as plain text'],
  [/^-----BEGIN /, 'this is a key or a certificate, not a rule file'],
];

export function refuseOtherText(text: string): void {
  const start = text.trimStart();
  const known = OPENINGS.find(([opening]) => opening.test(start));
  if (known) throw new UpshiftError(known[1]);
}

/** Upshift's own export has `rulesets` too, in another form. */
export function isOwnSettings(value: object): boolean {
  return ['formatVersion', 'enabled', 'switches'].every((key) => key in value);
}

export function refuseOtherJson(value: object): void {
  const has = (...keys: string[]): boolean => keys.some((key) => key in value);
  if (has('roots', 'guid')) throw new UpshiftError(BOOKMARKS);
  if (isOwnSettings(value))
    throw new UpshiftError(
      "these are Upshift's settings; import them under Backup on the options page, or export your rules there",
    );
  if (has('HttpAllowlist', 'policies', '3rdparty'))
    throw new UpshiftError(
      "this is a browser's policy, not a rule file; its HttpAllowlist can be imported under Backup on the options page",
    );
  if (has('disabledList', 'ruleActiveStates', 'rule_toggle', 'incognitoWhitelist', 'ignorePeriod', 'httpsOnly'))
    throw new UpshiftError('these are settings; import them under Backup on the options page');
}
