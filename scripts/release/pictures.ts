import { drawIcons } from './icons.js';
import { run } from '../run.js';
import { takeScreenshots } from './screenshot.js';

await run(() => drawIcons().then(takeScreenshots));
