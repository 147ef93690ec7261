import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { ensureBrowser } from '../browser/find.js';
import { OFFLINE_FLAGS } from '../browser/launch.js';
import { ROOT } from '../build/folders.js';

// The looks differ in shape as well as colour.
const CHEVRONS = 'M10 15.5l6-6 6 6M10 22l6-6 6 6';
const SHIELD = 'M16 .5l14 4.5v11c0 7.5-5.5 13-14 15.5C7.5 29 2 23.5 2 16V5z';
const TRIANGLE = 'M16 1l16 29H0z';
const DISC = 'M16 1a15 15 0 100 30 15 15 0 000-30z';
const LOOKS: Record<string, { fill: string; marks: string; sizes: number[]; shape?: string; ink?: string }> = {
  plain: { fill: '#b4690e', shape: DISC, marks: 'M11 15v-4a5 5 0 019-3M10 17h12v6H10z', sizes: [16, 32] },
  failed: { fill: '#c23b2c', marks: 'M16 8v9M16 23v.1', sizes: [16, 32] },
  'plain-failed': { fill: '#c23b2c', shape: TRIANGLE, marks: 'M16 12v7M16 25v.1', sizes: [16, 32] },
  alarm: { fill: '#ffd23f', ink: '#17211e', shape: TRIANGLE, marks: 'M16 12v7M16 25v.1', sizes: [48] },
  on: { fill: '#0b7a5b', marks: CHEVRONS, sizes: [16, 32, 48, 128] },
  off: { fill: '#6b7672', marks: 'M10.5 15h11', sizes: [16, 32] },
  excluded: { fill: '#4d6a8f', marks: 'M12.5 10.5v10M19.5 10.5v10', sizes: [16, 32] },
};

export async function drawIcons(): Promise<void> {
  const browser = await chromium.launch({ executablePath: await ensureBrowser('chromium'), args: OFFLINE_FLAGS });
  const page = await browser.newPage();
  for (const [look, { fill, marks, sizes, shape = SHIELD, ink = '#fff' }] of Object.entries(LOOKS)) {
    for (const size of sizes) {
      await page.setContent(`<svg width="${size}" height="${size}" viewBox="0 0 32 32">
        <path d="${shape}" fill="${fill}"/>
        <path d="${marks}" fill="none" stroke="${ink}" stroke-width="3.2" stroke-linecap="round" stroke-linejoin="round"/></svg>`);
      await page
        .locator('svg')
        .screenshot({ path: join(ROOT, `public/icons/${look}-${size}.png`), omitBackground: true });
    }
  }
  await browser.close();
}
