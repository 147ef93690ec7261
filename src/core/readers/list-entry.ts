import { parse } from 'tldts';
import { quote, UpshiftError } from '../errors.js';
import { BROWSER_WILDCARD, targetFromInput } from '../host.js';
import { refuseDeadTarget } from '../rulesets/targets.js';

export const COMMENT = /^(?:#|\/\/|;|!)/;
const SCHEME = /^(?:https?|wss?):\/\//i;
const HEADER =
  /^(?:(?:root |top |pay.level )?(?:domain|host|site|web ?site|url|origin)[ _-]?(?:name)?s?|fqdn|name|address|adresse|domäne|domaine|dominio|sitio|域名|网址)$/i;
const RESERVED = /\.(?:example|test|invalid|local|localhost|internal|lan|home|corp)$/;

/** Whether the text names a column of hosts. */
export function isHeader(text: string): boolean {
  return HEADER.test(text.trim());
}

export function hasScheme(text: string): boolean {
  return SCHEME.test(text);
}

/** The targets that one host or URL of a list stands for. */
export function targetsOf(entry: string): string[] {
  const name = entry.replace(/^\.(?=[^./])/, '').replace(BROWSER_WILDCARD, '');
  const hasSubdomains = name !== entry;
  const target = targetFromInput(name);
  // A date or `n/a` would pass for a host without a dot.
  if (!/[.:*]/.test(target) && !hasScheme(entry) && (!/[a-z]/.test(target) || /[/?]./.test(entry)))
    throw new UpshiftError(`${quote(entry)} is not a valid host name`);
  const targets = hasSubdomains ? [target, `*.${target}`] : [target];
  refuseDeadTarget(targets.at(-1)!);
  return targets;
}

/** For text that may as well be something else: `shop.example` is a host, `notes.txt` and `1.5` are not. */
export function isSurelyHost(text: string): boolean {
  if (hasScheme(text)) return true;
  if (!text.includes('.')) return false;
  try {
    const [host] = targetsOf(text) as [string];
    return RESERVED.test(host) || parse(host.replaceAll('*', 'x')).isIcann === true;
  } catch (error) {
    if (error instanceof UpshiftError) return false;
    throw error;
  }
}
