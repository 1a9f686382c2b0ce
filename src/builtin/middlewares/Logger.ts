import { andThen } from "../../core/awaitable.js";
import type { ExecutionResult } from "../../core/contracts.js";
import type { Next, Wrap } from "../../core/inference.js";
import { notify } from "../../core/notify.js";
import { assert, assertOptions } from "../../shared/options.js";
import { commandLabelOf } from "../commands/command-name.js";
import { namedWrap } from "../stage.js";
import { excerpt } from "../text/printable.js";

/** A console, or a logger like pino, which is known by its `child` method. */
interface LogSink {
  info(line: never): unknown;
  error(line: never): unknown;
  child?: unknown;
}

/** The UTF-16 units of a user's text, or of an error's message, that a line keeps. */
const MAX_TEXT = 1000;

function toEntry(result: ExecutionResult, duration: number, input: unknown, withText: boolean): object {
  const { type, data } = result;
  const fields = {
    command: commandLabelOf(result),
    outcome: type,
    stage: type === "success" ? undefined : data.stage,
    code: type === "cancelled" ? data.reason.code : undefined,
    // An error's message can quote what the user typed.
    error:
      type === "error" ? (withText ? excerpt(String(data.error), MAX_TEXT) : data.error.name) : undefined,
    duration: Math.round(duration * 1000) / 1000,
    input: withText && typeof input === "string" ? excerpt(input, MAX_TEXT) : undefined,
  };
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
}

/**
 * Writes one line a run: an object to a pino-like logger, JSON to a console. Errors go to `error`, the rest to
 * `info`. What the user typed is left out unless `text` is true.
 *
 * @example createPipeline<ChatContext>().wrap(Logger(pino()))
 */
export function Logger(
  logger: LogSink = console,
  options: { text?: boolean | undefined } = {},
): Wrap<unknown> {
  const valid = typeof logger?.info === "function" && typeof logger.error === "function";
  assert(valid, "Logger()", "give it a logger with info() and error(), such as console");
  assertOptions(options, "Logger()", { text: "any" });
  const write = (level: "info" | "error", entry: object): unknown =>
    logger[level]((logger.child ? entry : JSON.stringify(entry)) as never);

  return namedWrap("Logger", (ctx: unknown, next: Next) => {
    const input = (ctx as { input?: unknown } | undefined)?.input;
    const started = performance.now();
    return andThen(next(), (result) => {
      const entry = toEntry(result, performance.now() - started, input, options.text === true);
      notify(write, result.type === "error" ? "error" : "info", entry);
      return result;
    });
  });
}
