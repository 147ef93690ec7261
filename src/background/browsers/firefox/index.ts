import { startInFirefox } from './start.js';

startInFirefox();
