import { assert } from "../../shared/options.js";
import type { Command } from "../model/command.js";
import type { Scope } from "../model/guards.js";

/** The fields that the named scopes read. */
interface Scoped {
  platform?: string;
  user?: { id: unknown };
  channel?: { id: unknown };
  guild?: { id: unknown };
}

/** The store key of one holder of a command's limit. Throws when the holder is unknown, so the guard denies. */
export function scopeKey(command: Command, scope: Scope = "user", context: object): string {
  const ctx: Scoped = context;
  const name = command.path.join(" ");
  if (scope === "global") return JSON.stringify([name]);
  const custom = typeof scope === "function";
  const field = scope === "guild" && !ctx.guild ? "channel" : scope;
  const id = typeof field === "function" ? field(ctx as never) : ctx[field]?.id;
  const fix = custom
    ? "its scope function must return a string or a number"
    : `its scope needs ctx.${field}.id`;
  assert(typeof id === "string" || Number.isFinite(id), `Command "${name}"`, fix);
  return JSON.stringify(custom ? [name, id] : [name, ctx.platform, field, id]);
}
