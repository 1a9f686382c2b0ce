// Builds the engine's argument type for one of the handler's arguments.
import { arg, ArgParser, defineCommand, formatMessage, type Arg, type Catalogue } from "../../index.js";
import type { Refusal, PartialExecutorContext, UsageParser } from "./contracts.js";
import { messages } from "./messages.js";
import type { ResolvedUsage } from "./usages.js";

/** What a parser needs of the engine's context, and where it leaves what a thrown error cannot carry. */
export interface ParseContext {
  readonly execution: PartialExecutorContext<unknown>;
  readonly catalogue: Catalogue | undefined;
  /** By the argument's key in the engine. */
  readonly refusals: Map<string, Refusal>;
  /** What parsers threw. That is a fault of the bot, whose text its users must not see. */
  readonly faults: unknown[];
}

const booleanProbe = { name: "bool", args: "<value:bool>", run: () => undefined } as const;

/** Asks the engine whether a word is a boolean, so that its list of words stays the only one. */
async function readBoolean(value: string): Promise<unknown> {
  const call = { targetCommand: defineCommand(booleanProbe), commandArgs: "" };
  const parsed = await ArgParser()({ ...call, invocation: { path: [], options: { value } } });
  return parsed.type === "success" ? parsed.data.args.value : null;
}

function nullableBoolean(key: string, { opts }: ResolvedUsage): Arg {
  return arg.string().map(async (text, ctx: ParseContext) => {
    const value = await readBoolean(text);
    if (value !== null || opts.acceptNull !== "strict" || text.toLowerCase() === "null") return value;
    // With no message of its own, the refusal is worded from its code.
    ctx.refusals.set(key, { fail: true, code: "handlerNotABooleanOrNull", message: "" });
    throw new Error("neither a boolean nor null");
  });
}

/** `min` or `max` for the built-in type. One that is no number, such as "1h", is meant for the bot's own parser. */
function limitOf({ opts, chain }: ResolvedUsage, option: "min" | "max"): number | undefined {
  const given: unknown = opts[option] ?? undefined;
  if (given === undefined || typeof given === "number") return given;
  const isNumeral = typeof given === "bigint" || (typeof given === "string" && given.trim() !== "");
  if (isNumeral && !Number.isNaN(Number(given))) return Number(given);
  if (chain.some(({ parse }) => parse)) return undefined;
  throw new TypeError(`${option} must be a number, unless the type has a parse() that reads it.`);
}

function nativeType(key: string, usage: ResolvedUsage): Arg {
  const { isInt, acceptNull } = usage.opts;
  if (usage.base === "native") return arg.string();
  if (usage.base === "bool") return acceptNull ? nullableBoolean(key, usage) : arg.boolean();
  const [min, max] = [limitOf(usage, "min"), limitOf(usage, "max")];
  if (usage.base === "number") return isInt ? arg.integer({ min, max }) : arg.number({ min, max });
  return arg.string({ min, max });
}

function withParser(type: Arg, key: string, { opts }: ResolvedUsage, parser: UsageParser): Arg {
  const { name } = opts;
  return type.map(async (value, ctx: ParseContext) => {
    let reason: string | undefined;
    const fail = (message: string, details?: object): Refusal => ({
      fail: true,
      message: formatMessage("invalidValue", { name, reason: (reason = message) }, ctx.catalogue, messages),
      ...details,
    });
    const request = { arg: value, opts, name, context: ctx.execution.ctx, fail, style: { arg: String } };
    let result: Partial<Refusal>;
    try {
      result = Object(await parser.parse!(request));
      if (!result.fail && "parsed" in result) return result.parsed;
      if (!result.fail) {
        throw new TypeError(`The parser of "${name}" must return { parsed } or { fail: true, message }.`);
      }
    } catch (error) {
      ctx.faults.push(error);
      throw error;
    }
    ctx.refusals.set(key, result as Refusal);
    throw new Error(reason ?? result.message);
  });
}

export function toArgument(key: string, usage: ResolvedUsage, optional: boolean): Arg {
  const { opts, chain } = usage;
  let type = nativeType(key, usage);
  for (const parser of chain) if (parser.parse) type = withParser(type, key, usage, parser);
  if (opts.rest) type = type.rest();
  if (!optional) return type;
  const fallback = opts.default;
  if (fallback === undefined) return type.optional();
  // Set last, because a default is a value and is not parsed.
  return type.default(
    typeof fallback === "function"
      ? (ctx: ParseContext) => fallback({ name: opts.name, opts, context: ctx.execution.ctx })
      : fallback,
  );
}
