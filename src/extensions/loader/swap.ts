// Puts the commands of changed files into a registry. It is all synchronous, so no run sees a state between.
import type { Command, CommandSource } from "../../index.js";
import { toFailure, type LoadFailure } from "./load-error.js";

/** Any registry, whatever its context: what a file exports is known only at run time. */
export interface Target extends CommandSource {
  add(...commands: never[]): unknown;
  remove(name: string): boolean;
}

/** The registered commands of each file. */
export type Holdings = ReadonlyMap<string, readonly Command[]>;

function add(registry: Target, definitions: readonly unknown[]): readonly Command[] {
  const count = registry.list().length;
  registry.add(...(definitions as never[]));
  return registry.list().slice(count);
}

/** Makes the registry hold these commands in this order, on which help and patterns depend. */
export function restore(registry: Target, commands: readonly Command[]): void {
  for (const { name } of registry.list()) registry.remove(name);
  add(registry, commands);
}

/** Removes those of the commands that are still registered, and never a namesake from elsewhere. */
export function withdraw(registry: Target, commands: readonly Command[]): void {
  for (const command of commands) if (registry.get(command.name) === command) registry.remove(command.name);
}

/**
 * Registers `changes` in place of what those files held, and drops what is not among `files`. If the registry
 * refuses any file, it is left as it was and every refusal is returned.
 */
export function swap(
  registry: Target,
  held: Holdings,
  files: readonly string[],
  changes: ReadonlyMap<string, readonly unknown[]>,
): { held: Holdings; failures: LoadFailure[] } {
  const before = registry.list();
  const present = new Set(before);
  const next = new Map<string, readonly Command[]>();
  for (const file of files) {
    const commands = changes.has(file) ? [] : (held.get(file) ?? []);
    next.set(
      file,
      commands.filter((command) => present.has(command)),
    );
  }
  // All go before any comes, so that a name can move from one file to another.
  for (const [file, commands] of held) if (changes.has(file) || !next.has(file)) withdraw(registry, commands);

  const failures: LoadFailure[] = [];
  const isNew = (file: string): number => (held.get(file)?.length ? 0 : 1);
  // In a clash the newcomer is at fault.
  for (const [file, definitions] of [...changes].sort(([a], [b]) => isNew(a) - isNew(b))) {
    try {
      next.set(file, add(registry, definitions));
    } catch (error) {
      failures.push(toFailure(file, error));
    }
  }
  if (failures.length) {
    restore(registry, before);
    return { held, failures };
  }

  const old = new Set([...held.values()].flat());
  const place = before.findIndex((command) => old.has(command));
  const others = before.filter((command) => !old.has(command));
  restore(registry, others.toSpliced(place < 0 ? others.length : place, 0, ...[...next.values()].flat()));
  return { held: next, failures };
}
