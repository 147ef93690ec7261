import { InvalidArgumentError } from 'commander';

/** A parser for an option that takes a number in a range. */
export function numberFrom(min: number, max: number, { whole } = { whole: true }): (text: string) => number {
  return (text) => {
    const value = text.trim() ? Number(text) : NaN;
    if (value >= min && value <= max && (!whole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Expected a ${whole ? 'whole ' : ''}number from ${min} to ${max}.`);
  };
}
