/**
 * One value for all the copies of pipecmd in a process. A program that both imports and requires it may have two,
 * and what one notes about an object the other has to know.
 */
export function sharedByCopies<Value>(name: string, create: () => Value): () => Value {
  const home = globalThis as Record<symbol, Value | undefined>;
  const key = Symbol.for(name);
  let value: Value | undefined;
  return () => (value ??= home[key] ??= create());
}
