// Decides where each middleware goes among the stages.
import type { CommandHandlerOptions, HandlerMiddleware } from "./contracts.js";

export const STAGES = ["splitString", "resolveCommand", "parseUsages", "checks", "run"] as const;

/** A way to choose among the orders that meet all demands. */
export type Order = NonNullable<CommandHandlerOptions["order"]>;

/** Where a middleware asks to be. */
export type Placement = Pick<HandlerMiddleware, "before" | "after" | "requires"> & { id: string };

function isStage(id: string): boolean {
  return (STAGES as readonly string[]).includes(id);
}

function idsOf(placements: readonly Placement[]): string[] {
  return [...STAGES, ...placements.map(({ id }) => id)];
}

/** The ids that a middleware names. */
function references({ before, after, requires = [] }: Placement): string[] {
  return [before ?? [], after ?? [], requires].flat();
}

/** Checks a middleware that is about to join the others. */
export function assertPlacement(placement: Placement, others: readonly Placement[]): void {
  const { id, before = "", after = "", requires = [] } = placement;
  const owner = `Middleware "${id}"`;
  if (!Array.isArray(requires) || [id, before, after, ...requires].some((each) => typeof each !== "string")) {
    throw new TypeError(`${owner}: id, before and after must be strings, and requires a list of them.`);
  }
  if (isStage(id) || others.some((other) => other.id === id)) {
    throw new TypeError(`${owner}: that id is taken; give it another.`);
  }
  adjacentOrder([...others, placement]);
}

/** Throws if a middleware names an id that nothing has. Until the first run, that one may still be added. */
export function assertKnownIds(placements: readonly Placement[]): void {
  const known = idsOf(placements);
  for (const placement of placements) {
    const unknown = references(placement).find((id) => !known.includes(id));
    if (unknown === undefined) continue;
    const fix = `use ${known.join(", ")}, or add it with use()`;
    throw new TypeError(
      `Middleware "${placement.id}": no stage or middleware has the id "${unknown}"; ${fix}.`,
    );
  }
}

/** Each middleware directly beside what it names; those that name the same one in the order they were added. */
function wishedOrder(placements: readonly Placement[]): string[] {
  const around = (id: string): string[] => [
    ...placements.flatMap((each) =>
      each.after === undefined && (each.before ?? "run") === id ? around(each.id) : [],
    ),
    id,
    ...placements.flatMap((each) => (each.after === id ? around(each.id) : [])),
  ];
  const placed = STAGES.flatMap(around);
  // Middlewares that name only each other have no stage to be beside.
  const adrift = placements.flatMap(({ id }) => (placed.includes(id) ? [] : id));
  return placed.toSpliced(placed.indexOf("run"), 0, ...adrift);
}

/** Which id must run before which, in the order in which that was asked for. Unknown ids are left out. */
function demands(placements: readonly Placement[]): (readonly [first: string, second: string])[] {
  const pairs = [
    ...STAGES.map((id, index) => [STAGES[index - 1], id]),
    ...placements.flatMap(({ id, before, after, requires = [] }) => [
      [id, before],
      ...[after, ...requires].map((other) => [other, id]),
    ]),
  ];
  const known = new Set<unknown>(idsOf(placements));
  return pairs.filter((pair): pair is [string, string] => pair.every((id) => known.has(id)));
}

/** Throws on a cycle. */
function adjacentOrder(placements: readonly Placement[]): string[] {
  const wished = wishedOrder(placements);
  const earlier = new Map(wished.map((id) => [id, [] as string[]]));
  for (const [first, second] of demands(placements)) earlier.get(second)!.push(first);

  const done = new Set<string>();
  const waiting: string[] = [];
  const isReady = (id: string): boolean => earlier.get(id)!.every((other) => done.has(other));
  const place = (id: string, trail: readonly string[]): void => {
    if (done.has(id)) return;
    if (trail.includes(id)) {
      const cycle = [...trail.slice(trail.indexOf(id)), id].reverse().join(" → ");
      throw new TypeError(
        `Middlewares form a cycle, each before the next: ${cycle}. Drop one of these demands.`,
      );
    }
    for (const other of earlier.get(id)!) place(other, [...trail, id]);
    done.add(id);
    for (const other of waiting) if (isReady(other)) place(other, []);
  };
  // A middleware waits for what it requires; only a stage draws forward what must come before it.
  for (const id of wished) {
    if (isStage(id) || isReady(id)) place(id, []);
    else waiting.push(id);
  }
  for (const id of waiting) place(id, []);
  return [...done];
}

/**
 * The order of string-commands 1.x: each joins one queue as soon as all that it waits for has run.
 * So a middleware that waits for nothing follows `splitString`, and one after a stage follows the next stage too.
 */
function queueOrder(placements: readonly Placement[]): string[] {
  const pairs = demands(placements);
  const done = new Set<string>();
  const isReady = (id: string): boolean => pairs.every(([first, second]) => second !== id || done.has(first));
  const queue = new Set(idsOf(placements).filter(isReady));
  // Iterating over a set reaches what is added on the way.
  for (const current of queue) {
    done.add(current);
    for (const [first, second] of pairs) if (first === current && isReady(second)) queue.add(second);
  }
  return [...queue];
}

/** The ids of the stages and middlewares in running order. The placements have passed `assertPlacement`. */
export function order(placements: readonly Placement[], kind: Order): string[] {
  return kind === "1.x" ? queueOrder(placements) : adjacentOrder(placements);
}
