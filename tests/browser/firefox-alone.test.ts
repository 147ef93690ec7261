import { suitesAlone } from './suites/index.js';

suitesAlone('firefox');
