// What a confirmation covers: its words, and the values that the arguments had when it was asked.
import { assert } from "../../shared/options.js";
import type { Command } from "../model/command.js";
import type { ArgValues } from "../model/parameter.js";
import { identityOf, matchesVersion1 } from "./identity.js";
import type { Confirmation } from "./record.js";

/** Calls the `confirm` of the command's ancestors and then its own. The text is empty if none has a question for this call. */
export async function whatToConfirm({ lineage }: Command, ctx: { args?: ArgValues }): Promise<Confirmation> {
  const { args = {} } = ctx;
  const texts: string[] = [];
  for (const { confirm, fullName } of lineage) {
    const text: unknown =
      typeof confirm === "function" ? await confirm(ctx as never, args as never) : confirm;
    if (text == null || text === false) continue;
    const fix = "confirm must return the question as text, or nothing to skip it";
    assert(typeof text === "string" && text.trim(), `Command "${fullName}"`, fix);
    texts.push(text);
  }
  const values = Object.entries(args).map(([name, value]) => [name, identityOf(value)]);
  return { text: texts.join("\n"), values: Object.fromEntries(values) };
}

/** What differs between two confirmations, in words for the programmer; nothing if the one covers the other. */
export function differenceOf(before: Confirmation, now: Confirmation, args: ArgValues): string | undefined {
  const names = new Set([...Object.keys(before.values), ...Object.keys(now.values)]);
  const changed = [...names].find((name) => {
    const earlier = before.values[name];
    return earlier !== now.values[name] && !(earlier && matchesVersion1(args[name], earlier));
  });
  if (changed !== undefined) return `the value of "${changed}"`;
  return before.text === now.text ? undefined : "the text of its question";
}
