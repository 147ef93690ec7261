import { RULES_INFO } from '../storage/rules-info.js';
import { readAhead } from '../storage/byte-store.js';

// A request is waiting. This tiny script runs first, so that the disk works while Firefox compiles the large one.
readAhead(RULES_INFO.sites ? ['engine.bin', 'sites.bin'] : ['engine.bin'], RULES_INFO.id);
