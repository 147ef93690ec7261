import { Proxy } from './natives.js';

/** `call` runs the built-in itself. */
type Wrapper = (call: (args: unknown[]) => unknown, args: unknown[], self: unknown) => unknown;

/** Puts `wrapper` around a built-in function or constructor, if the browser has it. It keeps its name and its properties. */
export function wrap(owner: object | undefined, name: string, wrapper: Wrapper): void {
  const builtIn: unknown = owner && Reflect.get(owner, name);
  if (typeof builtIn !== 'function') return;
  const wrapped = new Proxy(builtIn, {
    apply: (target, self, args) => wrapper((changed) => Reflect.apply(target, self, changed), args, self),
    construct: (target, args, subclass) =>
      wrapper((changed) => Reflect.construct(target, changed, subclass), args, undefined) as object,
  });
  Reflect.set(owner!, name, wrapped);
}
