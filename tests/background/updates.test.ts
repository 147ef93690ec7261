import { expect, it } from 'vitest';
import { FAKES, World } from '../support/fake/world.js';

it.each(FAKES)('lets an update wait while a question is open, in %s', async (name) => {
  const world = await World.start(name);
  world.contexts = [{ documentUrl: `${world.origin}src/warning/index.html?from=x` }];
  await world.fire('runtime.onUpdateAvailable', {});
  world.stop();
  await world.clock.advance(3600_000);
  expect(world.orders).toEqual([]);
  world.contexts = [];
  await world.clock.advance(3600_000);
  expect(world.orders).toEqual([{ kind: 'update-extension' }]);
});

it.each(FAKES)('lets an update wait while the options hold a draft, in %s', async (name) => {
  const world = await World.start(name, { answerOfPages: true });
  await world.fire('runtime.onUpdateAvailable', {});
  await world.clock.advance(3600_000);
  expect(world.orders).toEqual([]);
  world.answerOfPages = undefined;
  await world.clock.advance(3600_000);
  expect(world.orders).toEqual([{ kind: 'update-extension' }]);
});
