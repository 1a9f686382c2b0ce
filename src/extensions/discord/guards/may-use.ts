// Asks a command's guards outside a run, where the arguments and the fields of stages are not known.
import { visibleCommands, type Command } from "../../../index.js";
import type { DiscordContext } from "../context.js";
import { ownerOf } from "../slash/layout.js";
import type { Settings } from "../settings.js";

/** A slash command may lack these as well, or they only word a verdict. */
const OPTIONAL = ["guild", "message", "monospace", "catalogue", "assumedPermissions"];

/** What a guard wanted and could not be given. */
interface Gaps {
  args?: boolean;
  field?: string | undefined;
}

/** The context for one guard. It notes each gap, and stops the guard there. */
function watched(ctx: object, gaps: Gaps): { args: object } {
  const stop = (gap: Gaps): never => {
    Object.assign(gaps, gap);
    throw new Error("This is not known until the command is called.");
  };
  const typing = (): never => stop({ args: true });
  const args = new Proxy({}, { get: typing, has: typing, ownKeys: typing, getOwnPropertyDescriptor: typing });
  const known = { ...ctx, args };
  let aware = false;
  const note = (key: string | symbol): string | symbol => {
    aware ||= key === "autocomplete";
    // A guard that also reads `autocomplete`, before or after, knows that there is no `interaction` beside it.
    if (key === "interaction") gaps.field ??= aware ? undefined : "ctx.interaction";
    else if (aware && gaps.field === "ctx.interaction") gaps.field = undefined;
    if (typeof key === "string" && !(key in known) && key !== "interaction" && !OPTIONAL.includes(key))
      stop({ field: `ctx.${key}` });
    return key;
  };
  return new Proxy(known, {
    get: (_, key) => Reflect.get(known, note(key)) as unknown,
    has: (_, key) => note(key) in known,
    getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(known, note(key)),
    ownKeys: () => stop({ field: "the whole context" }),
  });
}

/** Whether the guards let this user see suggestions. One that needs a field which is not there denies. */
export async function mayUse(
  command: Command,
  ctx: DiscordContext,
  warn: Settings["warn"],
): Promise<boolean> {
  const { lineage } = command;
  const resolved = { ...ctx, rootCommand: lineage[0], targetCommand: command, commandPath: lineage };

  async function passes(guard: (ctx: never, args: never) => unknown, mayReadArgs: boolean): Promise<boolean> {
    const gaps: Gaps = {};
    const view = watched(resolved, gaps);
    let verdict: unknown;
    try {
      verdict = await guard(view as never, view.args as never);
    } catch (error) {
      if (!gaps.args && !gaps.field) throw error;
    }
    if (gaps.field) {
      const what = `${ownerOf(command)} gives no suggestions`;
      const fix =
        "Put what it needs in connectDiscord's { context } option, or have it test ctx.autocomplete first.";
      warn(`${what}: a guard reads ${gaps.field}, and no stage runs for autocomplete. ${fix}`, what);
      return false;
    }
    return gaps.args
      ? mayReadArgs
      : verdict === true || (verdict as { pass?: unknown } | undefined)?.pass === true;
  }

  if (lineage.some(({ hidden }) => hidden)) return false;
  const permitted = async (view: object): Promise<boolean> =>
    (await visibleCommands([command], view)).length > 0;
  if (lineage.some(({ permissions }) => permissions.length) && !(await passes(permitted, false)))
    return false;
  for (const check of lineage.flatMap(({ checks }) => checks)) if (!(await passes(check, true))) return false;
  return true;
}
