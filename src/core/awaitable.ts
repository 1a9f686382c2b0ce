/** A value now, or a promise of it. */
export type Awaitable<Value> = Value | PromiseLike<Value>;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === "function";
}

/** Like `await`, but makes no promise for a value that is already there. */
export function andThen<Value, Out>(
  value: Value,
  use: (value: Awaited<Value>) => Out,
): Out | Promise<Awaited<Out>> {
  return isThenable(value)
    ? (Promise.resolve(value as Value).then(use) as Promise<Awaited<Out>>)
    : use(value as Awaited<Value>);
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
