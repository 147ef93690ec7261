import { expect, it } from 'vitest';
import { playScene } from '../support/fake/traces.js';
import { FAKES, World } from '../support/fake/world.js';

// All other tests of the background import its source.
it.each(FAKES)('starts as it is built for %s, follows a rule of the user, and asks after a failure', async (name) => {
  const world = await World.start(name, { runsBundle: true });
  await world.send('saveRules', { text: 'mine.test' });
  await playScene(world, 'refused');
  expect([await world.destination('http://mine.test/'), world.warnings().length]).toEqual(['https://mine.test/', 1]);
});
