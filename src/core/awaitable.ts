/** A value now, or a promise of it. */
export type Awaitable<Value> = Value | PromiseLike<Value>;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  const isObject = (typeof value === "object" && value !== null) || typeof value === "function";
  return isObject && typeof (value as { then?: unknown }).then === "function";
}

const VALUE: unique symbol = Symbol.for("pipecmd.resolvedValue");

/** On a promise whose value is known already. */
interface Known<Value> {
  [VALUE]?: Value;
}

/** `Promise.resolve`, in a form that `andThen` need not wait for. */
export function toPromise<Value extends object>(value: Value | Promise<Value>): Promise<Value> {
  if (isThenable(value)) return value as Promise<Value>;
  const promise: Promise<Value> & Known<Value> = Promise.resolve(value);
  promise[VALUE] = value;
  return promise;
}

/**
 * Like `.then`, but calls `use` at once with a value that is already there: one that is no promise, or the result of
 * a wrap's `next` when the later stages were all synchronous. A run makes no promise until a stage has to wait.
 *
 * @example (ctx, next) => andThen(next(), (result) => (console.log(result.type), result))
 */
export function andThen<Value, Out>(
  value: Value,
  use: (value: Awaited<Value>) => Out,
): Out | Promise<Awaited<Out>> {
  if (!isThenable(value)) return use(value as Awaited<Value>);
  const known = (value as Known<Awaited<Value>>)[VALUE];
  return known ? use(known) : (Promise.resolve(value as Value).then(use) as Promise<Awaited<Out>>);
}

/** Maps items one after another, with no promise unless `map` returns one. */
export function mapInOrder<Item, Out>(
  items: readonly Item[],
  map: (item: Item, index: number) => Awaitable<Out>,
): Out[] | Promise<Out[]> {
  const mapped: Out[] = [];
  for (let index = 0; index < items.length; index++) {
    const out = map(items[index]!, index);
    if (isThenable(out)) return mapTheRest(items, map, mapped, out);
    mapped.push(out);
  }
  return mapped;
}

async function mapTheRest<Item, Out>(
  items: readonly Item[],
  map: (item: Item, index: number) => Awaitable<Out>,
  mapped: Out[],
  pending: Awaitable<Out>,
): Promise<Out[]> {
  mapped.push(await pending);
  while (mapped.length < items.length) mapped.push(await map(items[mapped.length]!, mapped.length));
  return mapped;
}
