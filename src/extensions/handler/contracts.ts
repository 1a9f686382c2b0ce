// What a user of CommandHandler writes and receives. Functions are declared as methods where a user may know more
// than the compiler does, and so may annotate their parameters more narrowly.
import type { EventEmitter } from "node:events";
import type { Catalogue, ExecutionResult, FailedCheck, UsageError } from "../../index.js";

type Awaitable<Value> = Value | PromiseLike<Value>;

/** What a parser returns when it refuses a value. Its other fields reach the usage error. */
export interface Refusal {
  fail: true;
  message: string;
  [detail: string]: unknown;
}

/** What a `default` function is told. */
export interface UsageRequest<Ctx> {
  name: string;
  /** The argument's options, over those of the types it is built on. */
  opts: Usage<Ctx>;
  /** The custom context. */
  context: Ctx;
}

/** What `parse` is told. */
export interface ParseRequest<Ctx, Given> extends UsageRequest<Ctx> {
  /** The value, as the type named by `type` has parsed it. */
  arg: Given;
  /** Makes a refusal whose message starts with the argument's name. */
  fail(message: string, details?: object): Refusal;
  /** Leaves text as it is; parsers written for string-commands call it. */
  style: { arg(text: string): string };
}

/** A type of argument: the type that it is built on, options for that one, and perhaps more parsing. */
export interface UsageParser<Ctx = unknown, Given = unknown> {
  /** `text` by default. */
  type?: string;
  name?: string;
  optional?: boolean;
  /** Takes the rest of the line. */
  rest?: boolean;
  /** The value when none is given, or a function that gives it. */
  default?: { make(request: UsageRequest<Ctx>): unknown }["make"] | NonNullable<unknown> | null;
  min?: number;
  max?: number;
  isInt?: boolean;
  acceptNull?: boolean | "strict";
  parse?(request: ParseRequest<Ctx, Given>): Awaitable<{ parsed: unknown } | Refusal>;
  [option: string]: unknown;
}

/** An argument of a command. */
export interface Usage<Ctx = unknown> extends UsageParser<Ctx> {
  type: string;
}

/** The forms of a command's `args`. */
export type Usages<Ctx = unknown> = string | readonly (string | Usage<Ctx>)[];

/** Only `true` and `{ pass: true }` let a command run. */
export type Verdict = boolean | { pass: boolean; message?: string | undefined };

/** A command of a `CommandHandler`. Fields that are not listed are your own, and mean nothing to the handler. */
export interface HandlerCommand<
  RunArgs extends unknown[] = [ctx: unknown, args: unknown[]],
  CheckArgs extends unknown[] = RunArgs,
  Args = Usages,
> {
  name: string;
  aliases?: readonly string[];
  desc?: string;
  args?: Args;
  checks?: readonly { check(...parameters: CheckArgs): Awaitable<Verdict> }["check"][];
  run(...parameters: RunArgs): unknown;
}

/** A command once it is registered: its lists are there even if it declared none. */
export interface RegisteredCommand extends HandlerCommand<unknown[]> {
  aliases: readonly string[];
  args: Exclude<Usages, string>;
  checks: NonNullable<HandlerCommand<unknown[]>["checks"]>;
  [field: string]: unknown;
}

/** `Shape` with any further fields. The first member is for classes and interfaces, which have no index signature. */
export type Open<Shape> = Shape | (Shape & { [field: string]: unknown });

/** What a run can reach of its `CommandHandler`. */
export interface RunningHandler<Ctx> extends Pick<EventEmitter<HandlerEvents<Ctx>>, "emit"> {
  prefix: string;
  readonly Commands: Map<string, RegisteredCommand>;
  prettyPrint(command: Open<{ name: string; args?: Usages<Ctx> }>): string;
  run(input: string, ...[ctx]: undefined extends Ctx ? [ctx?: Ctx] : [ctx: Ctx]): Promise<HandlerResult<Ctx>>;
}

/** All that is known about one run. The stages fill it in, and later stages read what a middleware changes. */
export interface ExecutorContext<Ctx = unknown> {
  /** The whole line, with its prefix. */
  input: string;
  /** The custom context that `run` was given. */
  ctx: Ctx;
  handler: RunningHandler<Ctx>;
  /** The name or alias that was typed, in lower case. */
  name: string;
  /** The text after the name. */
  rawArgs: string;
  command: RegisteredCommand;
  /** The parsed arguments, in order. */
  args: unknown[];
  /** What `buildArguments` returned. */
  runArgs: unknown[];
  /** What the command returned. */
  output?: unknown;
}

/** The executor context at a point where only the fields in `Known` are certain. */
export type PartialExecutorContext<Ctx, Known extends keyof ExecutorContext = never> = Partial<
  ExecutorContext<Ctx>
> &
  Pick<ExecutorContext<Ctx>, "input" | "ctx" | "handler" | Known>;

/** A mistake in the arguments, with whatever else the parser that refused them returned. */
export type HandlerUsageError = Omit<UsageError, "code"> & {
  code: string;
  usage?: Usage;
  [detail: string]: unknown;
};

/** How a run ended. A success holds the executor context. */
export type HandlerResult<Ctx = unknown> = ExecutionResult<ExecutorContext<Ctx>>;

/** The events of a `CommandHandler`, and what their listeners get. */
export interface HandlerEvents<Ctx = unknown> {
  invalidUsage: [
    PartialExecutorContext<Ctx, "name" | "rawArgs" | "command"> & { errors: HandlerUsageError[] },
  ];
  failedChecks: [ExecutorContext<Ctx> & { checks: FailedCheck[]; failedChecks: FailedCheck[] }];
  commandNotFound: [PartialExecutorContext<Ctx, "name" | "rawArgs">];
  /** The name of `commandNotFound` in string-commands. */
  unknownCommand: [PartialExecutorContext<Ctx, "name" | "rawArgs">];
  commandRun: [ExecutorContext<Ctx>];
  commandError: [PartialExecutorContext<Ctx> & { error: Error }];
}

/** A step among the handler's stages. With neither `before` nor `after`, it goes before `run`. */
export interface HandlerMiddleware<Ctx = unknown> {
  id?: string;
  /** The stage or middleware that it goes before: directly, unless the handler has `order: "1.x"`. */
  before?: string;
  /** The stage or middleware that it goes after, likewise. */
  after?: string;
  /** What must have run earlier. */
  requires?: readonly string[];
  /** Not calling `next` stops the run. `next` never rejects. */
  run(execution: PartialExecutorContext<Ctx>, next: () => Promise<HandlerResult<Ctx>>): unknown;
}

/** Where a handler writes: `console`, or anything like it. */
export interface HandlerLog {
  info(message: string): unknown;
  error(error: unknown): unknown;
  /** Without it, warnings go to `console.warn`. */
  warn?(message: string): unknown;
}

/** Options of `new CommandHandler`. */
export interface CommandHandlerOptions<
  Ctx = unknown,
  RunArgs extends unknown[] = unknown[],
  ContextFirst extends boolean = boolean,
> {
  /** `""` by default. */
  prefix?: string | undefined;
  /**
   * Where middlewares go: directly beside what they name (`"adjacent"`, the default), or where string-commands 1.x
   * puts them. If it is left out, the handler warns once where the difference can matter.
   */
  order?: "adjacent" | "1.x" | undefined;
  /** Told of each registration, of warnings, and of errors that nobody listens for. `true` is `console`. */
  log?: boolean | HandlerLog | undefined;
  /** Gives the parameters of each command's `run` and checks; `[ctx, args]` by default. */
  buildArguments?(execution: Omit<ExecutorContext<Ctx>, "runArgs">): [...RunArgs];
  /** Turns each object that is registered into a command. */
  transformCommand?(command: unknown): object;
  /** Calls checks with `(executorContext, runArgs)`, as string-commands 1.2 does. */
  contextFirstChecks?: ContextFirst | undefined;
  /** Types to register at once. */
  usages?: Readonly<Record<string, UsageParser<Ctx>>> | undefined;
  /** Replaces the sentences of usage errors. A `catalogue` in the custom context is used in its place. */
  catalogue?: Catalogue | undefined;
}
