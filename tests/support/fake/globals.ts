import { AsyncLocalStorage } from 'node:async_hooks';

/** The background's modules are imported as they are. Each start of them sees its own browser through these globals. */
const current = new AsyncLocalStorage();
const replaced = new Set();

export const ownGlobals = () => current.getStore();

/** Runs `work`, and all that it awaits, with these globals. Other code still sees the real ones. */
export function withGlobals(globals, work) {
  for (const name of Object.keys(globals).filter((one) => one !== 'globalThis' && !replaced.has(one))) {
    replaced.add(name);
    let real = globalThis[name];
    Object.defineProperty(globalThis, name, {
      configurable: true,
      get: () => ownGlobals()?.[name] ?? real,
      set: (value) => (real = value),
    });
  }
  return current.run(globals, work);
}
