import { readSources } from '../../src/node/sources.js';
import { EFF_RULES } from '../../scripts/samples/real-data.js';

export const effRulesets = () =>
  readSources([EFF_RULES], {
    onProblem: (problem) => {
      throw problem;
    },
  }).then(({ rulesets }) => rulesets);
