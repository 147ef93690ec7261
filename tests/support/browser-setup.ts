import { ensureBrowser } from '../../scripts/browser/find.js';

export default async function setup() {
  await ensureBrowser('chromium');
  await ensureBrowser('firefox');
}
