/** Ranges of IPv4 addresses, such as `10.0.0.0/8`. */

const ADDRESS = /^\d+\.\d+\.\d+\.\d+$/;
const octetsOf = (address: string): number[] => address.split('.').map(Number);
const numberOf = (address: string): number => octetsOf(address).reduce((sum, octet) => 256 * sum + octet);

function partsOf(range: string): { address: string; bits: number } {
  const [address, bits] = range.split('/');
  return { address: address!, bits: Number(bits) };
}

export function isRange(text: string): boolean {
  if (!/^(?:(?:0|[1-9]\d{0,2})[./]){4}\d\d?$/.test(text)) return false;
  const { address, bits } = partsOf(text);
  return ADDRESS.test(address) && octetsOf(address).every((octet) => octet < 256) && bits <= 32;
}

export function isInRange(host: string, range: string): boolean {
  const { address, bits } = partsOf(range);
  const blockOf = (one: string): number => Math.floor(numberOf(one) / 2 ** (32 - bits));
  return ADDRESS.test(host) && blockOf(host) === blockOf(address);
}

/** `1[6-9]|2[0-9]|3[0-1]` for 16 to 31. Whole tens are joined, as Chrome takes only small patterns. */
function numbersPattern(first: number, last: number): string {
  const parts: string[] = [];
  for (let from = first; from <= last;) {
    const tens = Math.floor(from / 10);
    const isWholeTen = from > 0 && from % 10 === 0 && from + 9 <= last;
    const lastTens = isWholeTen ? Math.min(Math.floor((last - 9) / 10), tens - (tens % 10) + 9) : tens;
    const to = Math.min(last, 10 * lastTens + 9);
    const head = isWholeTen ? `${Math.floor(tens / 10) || ''}[${tens % 10}-${lastTens % 10}]` : tens || '';
    parts.push(`${head}[${from % 10}-${to % 10}]`);
    from = to + 1;
  }
  return parts.join('|');
}

/** A pattern for the range's addresses. */
export function rangePattern(range: string): string {
  const { address, bits } = partsOf(range);
  const octets = octetsOf(address).map((octet, i) => {
    const size = 2 ** Math.max(0, Math.min(8, 8 * (i + 1) - bits));
    const first = octet - (octet % size);
    return size === 1
      ? String(octet)
      : size === 256
        ? String.raw`\d+`
        : `(?:${numbersPattern(first, first + size - 1)})`;
  });
  return octets.join(String.raw`\.`);
}
