import { Labels } from '../rulesets/labels.js';

const MASK = 0xfff;

/*
 * Tells from a host's label hashes, without a look at its text, that it lies in none of some domains. Each domain marks
 * its last label but one: `example` for `shop.example.org`, which all hosts in that domain share.
 */
export class DomainHints {
  private readonly marks = new Uint8Array(MASK + 1);

  constructor(domains: Iterable<string>) {
    const labels = new Labels();
    for (const domain of domains) {
      const { hashes, count } = labels.readHost(domain);
      // A domain of one label, such as `lan`, can have any label before it.
      if (count < 2) this.marks.fill(1);
      else this.marks[hashes[count - 2]! & MASK] = 1;
    }
  }

  mayHold({ hashes, count }: Labels): boolean {
    return count < 2 || this.marks[hashes[count - 2]! & MASK] === 1;
  }
}
