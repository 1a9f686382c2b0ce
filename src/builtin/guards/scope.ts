import type { Command } from "../model/command.js";
import type { Scope } from "../model/guards.js";

/** The fields that the named scopes read. */
interface Scoped {
  platform?: string;
  user?: { id: unknown };
  channel?: { id: unknown };
  guild?: { id: unknown };
}

const isId = (id: unknown): boolean => typeof id === "string" || Number.isFinite(id);

/** The store key of one holder of a command's limit. Throws when the holder is unknown, so the guard denies. */
export function scopeKey(command: Command, scope: Scope = "user", context: object): string {
  const ctx: Scoped = context;
  const name = command.fullName;
  if (scope === "global") return JSON.stringify([name]);
  if (typeof scope === "function") {
    const key = scope(ctx as never);
    if (isId(key)) return JSON.stringify([name, key]);
    throw new TypeError(`Command "${name}": its scope function must return a string or a number.`);
  }
  const field = scope === "guild" && !ctx.guild ? "channel" : scope;
  const id = ctx[field]?.id;
  if (isId(id)) return JSON.stringify([name, ctx.platform, field, id]);
  throw new TypeError(`Command "${name}": its scope needs ctx.${field}.id.`);
}
