import { BROWSERS } from '../support/driver.js';
import { shareBrowser } from '../support/suites.js';
import { kindsOfRequest } from './suites/repair-kinds.js';
import { repairing, repairsOfScripts, whatIsLeftAlone } from './suites/repair.js';
import { repairVerdicts } from './suites/repair-verdicts.js';

for (const name of BROWSERS)
  shareBrowser(
    name,
    {
      'an old page': repairing,
      "an old page's scripts": repairsOfScripts,
      'the repair': whatIsLeftAlone,
      'what Upshift says of an old page': repairVerdicts,
      'in a page that has proved old': kindsOfRequest,
    },
    { isolatesSites: true },
  );
