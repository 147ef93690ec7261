import type { Engine, EngineStats, Explanation } from '../core/engine/engine.js';

export type Answerer = Omit<Engine, 'encode'>;

const COUNTS = ['rulesets', 'activeRulesets', 'targets', 'rules', 'exclusions', 'bytes'] as const;

/** Asks `lower` only about URLs that `upper` neither rewrites nor excludes, however exact its own targets are. */
export function stacked(upper: Answerer, lower: Answerer): Answerer {
  function explain(url: string): Explanation {
    const first = upper.explain(url);
    if (first.result !== url || first.steps.some(({ kind }) => kind === 'excluded')) return first;
    const second = lower.explain(url);
    return { ...second, steps: [...first.steps, ...second.steps] };
  }
  function stats(): EngineStats {
    const [sum, more] = [upper.stats(), lower.stats()];
    for (const key of COUNTS) sum[key] += more[key];
    return sum;
  }
  return {
    explain,
    stats,
    tryRewrite: (url) => (lower.tryRewrite(url) === url ? upper.tryRewrite(url) : explain(url).result),
  };
}
