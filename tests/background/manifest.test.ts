import { expect, it } from 'vitest';
import { World } from '../support/fake/world.js';

// From version 130 to some version before 150, Chrome drops the query of a redirect to a dynamic address.
it("gives Chrome's hook a fixed address, which keeps its query in every version that the manifest allows", async () => {
  const { manifest } = await World.start('chromium');
  const hook = manifest.web_accessible_resources.filter(({ resources }) => resources.includes('src/hook/index.html'));
  expect(hook.map((entry) => entry.use_dynamic_url === true)).toEqual([false]);
});
