import { readRulesets } from '../../src/node/sources.js';
import { EFF_RULES } from '../../scripts/samples/real-data.js';

export const effRulesets = () =>
  readRulesets([EFF_RULES], {
    onProblem: (problem) => {
      throw problem;
    },
  });
