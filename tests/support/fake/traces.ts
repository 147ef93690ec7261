import { readFileSync } from 'node:fs';

/** What a real browser told of one page load. `tests/traces/record.ts` makes these. */
export function traceOf(name, scene) {
  const lines = readFileSync(`tests/traces/${name}.jsonl`, 'utf8').trim().split('\n');
  const entries = lines.map((line) => JSON.parse(line)).filter((entry) => entry.scene === scene);
  if (entries.length === 0) throw new Error(`no trace of ${name} for "${scene}"`);
  if (name !== 'firefox' || scene !== "script's loop") return entries;
  // Firefox does not tell the recorder of the round that Upshift cancelled, so it is put back.
  const last = entries.findLast(
    ({ event, details }) => event === 'webRequest.onBeforeRequest' && details.url.startsWith('http:'),
  );
  const at = entries.at(-1).at + 20;
  const requestId = `${last.details.requestId}-next`;
  return [...entries, { ...last, at, details: { ...last.details, requestId, timeStamp: at } }];
}

/** The same trace for another address. */
export const withText = (trace, from, to) => JSON.parse(JSON.stringify(trace).replaceAll(from, to));

/** Plays a trace in a tab, in its own time. An entry may also be `{ act }`. Gives the blocking listener's answers. */
export async function play(world, tabId, trace) {
  const [start, run, answers] = [world.clock.now, ++world.lastId, []];
  for (const [i, { at, event, details, tab, top, act }] of trace.entries()) {
    await world.clock.advance(Math.max(0, start + at - world.clock.now));
    if (act) await act();
    else if (!event) await world.changeTab(tabId, { favIconUrl: undefined, ...tab, top });
    else {
      // The recorder sees the new frame a moment after this event. Chromium has it already, but Firefox may not.
      const frame =
        world.name === 'chromium' &&
        /^webNavigation.on(?:Committed|ErrorOccurred)/.test(event) &&
        trace.slice(i).find((next) => next.top?.url === details.url)?.top;
      if (frame && (event.endsWith('Committed') || frame.errorOccurred)) await world.changeTab(tabId, { top: frame });
      const own = {
        tabId,
        timeStamp: start + details.timeStamp,
        requestId: `${run}-${details.requestId}`,
        incognito: undefined,
      };
      const answer = await world.fire(event, { ...details, ...own });
      if (answer) answers.push({ url: details.url, ...answer });
    }
  }
  return answers;
}

/** Plays a recorded scene in a new tab, and waits for what follows. Gives the tab's id. */
export async function playScene(world, scene, { wait = 1000, change = (trace) => trace, ...tab } = {}) {
  const tabId = world.openTab(undefined, tab);
  await play(world, tabId, change(traceOf(scene.startsWith('asked') ? 'chromium-asking' : world.name, scene)));
  await world.clock.advance(wait);
  return tabId;
}
