import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { ensureBrowser } from '../browser/find.js';
import { OFFLINE_FLAGS } from '../browser/launch.js';
import { ROOT } from '../build/extension.js';

// The looks differ in shape as well as colour.
const CHEVRONS = 'M10 15.5l6-6 6 6M10 22l6-6 6 6';
const LOOKS = {
  on: { fill: '#0b7a5b', marks: CHEVRONS, sizes: [16, 32, 48, 128] },
  off: { fill: '#6b7672', marks: 'M10.5 15h11', sizes: [16, 32] },
  excluded: { fill: '#b4690e', marks: 'M12.5 10.5v10M19.5 10.5v10', sizes: [16, 32] },
};

export async function drawIcons(): Promise<void> {
  const browser = await chromium.launch({ executablePath: await ensureBrowser('chromium'), args: OFFLINE_FLAGS });
  const page = await browser.newPage();
  for (const [look, { fill, marks, sizes }] of Object.entries(LOOKS)) {
    for (const size of sizes) {
      await page.setContent(`<svg width="${size}" height="${size}" viewBox="0 0 32 32">
        <path d="M16 .5l14 4.5v11c0 7.5-5.5 13-14 15.5C7.5 29 2 23.5 2 16V5z" fill="${fill}"/>
        <path d="${marks}" fill="none" stroke="#fff" stroke-width="3.2" stroke-linecap="round" stroke-linejoin="round"/></svg>`);
      await page
        .locator('svg')
        .screenshot({ path: join(ROOT, `public/icons/${look}-${size}.png`), omitBackground: true });
    }
  }
  await browser.close();
}
