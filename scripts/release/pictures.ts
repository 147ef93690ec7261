import { drawIcons } from './icons.js';
import { run } from '../run.js';
import { takeScreenshot } from './screenshot.js';

await run(() => drawIcons().then(takeScreenshot));
