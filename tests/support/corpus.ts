import { readRulesets } from '../../src/node/sources.js';
import { EFF_RULES } from './data.js';

export const effRulesets = () =>
  readRulesets([EFF_RULES], {
    onProblem: (problem) => {
      throw problem;
    },
  });
