import { isThenable } from "../../core/awaitable.js";
import type { ErrorListener, ExecutionResult } from "../../core/contracts.js";
import type { Next, NextResult, Wrap } from "../../core/inference.js";
import { logError, notify } from "../../core/notify.js";
import { toError } from "../../core/outcome.js";
import { observing } from "../../core/shortcuts.js";
import type { ChatContext } from "../chat/context.js";
import { handledResults } from "../chat/dispatcher.js";
import { CommandError } from "../messages/command-error.js";
import { describeResult, type DescribeOptions } from "../messages/describe.js";
import { demand, demandCallbacks, demandKeys, isRecord } from "../../shared/options.js";
import { afterNext, named } from "../stage.js";

/** Options of `Replier`. */
export interface ReplierOptions<Ctx = ChatContext> extends DescribeOptions<Ctx> {
  /** Whether to answer a line that has the prefix but names no command. */
  commandNotFound?: boolean | undefined;
  /** Gets errors of the run, other than a `CommandError`, and of the reply. `console.error` by default. */
  onError?: ErrorListener | undefined;
}

type Needs = Pick<ChatContext, "reply" | "refuse" | "catalogue">;

/**
 * Replies once all later stages are done: with a string `output`, the wording of a cancellation, or an apology.
 *
 * @example createPipeline<ChatContext>().wrap(Replier({ commandNotFound: true }))
 */
export function Replier<Ctx = ChatContext>(options: ReplierOptions<Ctx> = {}): Wrap<Needs> {
  demandKeys(options, "Replier()", ["messages", "commandNotFound", "getPermissions", "onError"]);
  demandCallbacks(options, "Replier()", ["getPermissions", "onError"]);
  const { messages, commandNotFound = false, onError = logError } = options;
  const isMessage = (message: unknown): boolean =>
    ["string", "function", "undefined"].includes(typeof message);
  const valid = messages === undefined || (isRecord(messages) && Object.values(messages).every(isMessage));
  demand(valid, "Replier()", "messages must be a record of strings or functions, by code");

  function isSilent({ type, data }: ExecutionResult): boolean {
    if (type === "success") return !isRecord(data) || typeof data.output !== "string" || !data.output;
    if (type === "error") return false;
    const { code, name } = data.reason as { code: string; name?: string };
    // A prefix with nothing after it is punctuation, not a mistyped command.
    return (
      code === "noPrefix" ||
      code === "stopped" ||
      (code === "commandNotFound" && (!commandNotFound || name === ""))
    );
  }

  async function answer(ctx: Needs, result: NextResult): Promise<NextResult> {
    const latest = result.type === "success" ? result.data : result.data.context;
    // A later stage may have replaced `reply`, or the whole context.
    const chat = isRecord(latest) && typeof latest.reply === "function" ? (latest as Needs) : ctx;
    try {
      if (result.type === "error") {
        if (!(result.data.error instanceof CommandError) && !handledResults.has(result))
          notify(onError, result.data.error, latest);
        handledResults.add(result);
      }
      const refused = result.type !== "success";
      const text = refused ? await describeResult(result, options) : (latest as { output: string }).output;
      const sent = text && (refused && chat.refuse ? chat.refuse(text) : chat.reply(text));
      if (isThenable(sent)) await sent;
    } catch (error) {
      notify(onError, toError(error), latest);
    }
    return result;
  }

  const after = (ctx: Needs, result: NextResult): NextResult | Promise<NextResult> =>
    isSilent(result) ? result : answer(ctx, result);
  const wrap = named("Replier", (ctx: Needs, next: Next) =>
    // The wording is passed on, so that help and other later stages use it too.
    afterNext(next, messages && { catalogue: { ...messages, ...ctx.catalogue } }, (result) =>
      after(ctx, result),
    ),
  );
  return messages ? wrap : observing(wrap, after);
}
