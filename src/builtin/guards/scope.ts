import type { Command } from "../commands/command.js";
import { demand } from "../../shared/options.js";

/** Who shares a cooldown or a concurrency limit. Outside a guild, `guild` means the channel. */
export type Scope<Ctx = never> = "user" | "channel" | "guild" | "global" | ((ctx: Ctx) => string | number);

/** The fields that the named scopes read. */
interface Scoped {
  platform?: string;
  user?: { id: unknown };
  channel?: { id: unknown };
  guild?: { id: unknown };
}

export function demandScope(scope: unknown, owner: string): void {
  const valid =
    typeof scope === "function" ||
    [undefined, "user", "channel", "guild", "global"].includes(scope as string);
  demand(valid, owner, 'scope must be "user", "channel", "guild", "global" or a function that returns a key');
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
  demand(typeof id === "string" || Number.isFinite(id), `Command "${name}"`, fix);
  return JSON.stringify(custom ? [name, id] : [name, ctx.platform, field, id]);
}
