import { getHeapStatistics } from 'node:v8';
import { UpshiftError } from '../core/errors.js';
import { isSimple, type Ruleset } from '../core/rulesets/ruleset.js';

/** What planning Chrome's rules holds for one target, measured on generated rules, with room for the garbage collector. */
const BYTES = { withPatterns: 8000, wildcard: 3000, simple: 250 };

function bytesFor(ruleset: Ruleset): number {
  if (!isSimple(ruleset)) return ruleset.targets.length * BYTES.withPatterns;
  return ruleset.targets.reduce((sum, target) => sum + (target.includes('*') ? BYTES.wildcard : BYTES.simple), 0);
}

/** V8 would give up only after minutes, and with a trace in place of a message. */
export function refuseBeyondHeap(rulesets: readonly Ruleset[]): void {
  const needed = rulesets.reduce((sum, ruleset) => sum + bytesFor(ruleset), 0);
  if (needed <= getHeapStatistics().heap_size_limit) return;
  const megabytes = Math.ceil(needed / 1e8) * 100;
  throw new UpshiftError(
    `these rules have too many patterns and wildcards for Node's heap; set NODE_OPTIONS=--max-old-space-size=${megabytes}`,
  );
}
