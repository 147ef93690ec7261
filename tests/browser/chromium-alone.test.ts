import { suitesAlone } from './suites/index.js';

suitesAlone('chromium');
