import { InvalidArgumentError } from 'commander';
import { quote, UpshiftError } from '../core/errors.js';

const HOST_AND_PORT = /^\s*(?:(?:[\w-]+\.[\w.-]+|localhost):\d+(?:[/?#]|\s*$)|[\w-]+:\d+\/)/i;

/** Refuses `a.example:80/x`, in which `URL` takes the host for a scheme. */
export function withScheme(url: string): string {
  if (!url.startsWith('http://') && HOST_AND_PORT.test(url)) throw new UpshiftError(`${quote(url)} is not a valid URL`);
  return url;
}

/** A parser for an option that takes a number in a range. */
export function numberFrom(min: number, max: number, { whole } = { whole: true }): (text: string) => number {
  return (text) => {
    const value = text.trim() ? Number(text) : NaN;
    if (value >= min && value <= max && (!whole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Expected a ${whole ? 'whole ' : ''}number from ${min} to ${max}.`);
  };
}
