import { startInChromium } from './start.js';

startInChromium();
