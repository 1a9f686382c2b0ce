// The handler's five stages. Each hands the executor context to a stage of the engine, and copies the answer back.
import {
  ArgParser,
  Checks,
  CommandResolver,
  createPipeline,
  Executor,
  fail,
  formatMessage,
  Prefix,
  proceed,
  provide,
  SplitString,
  type BuiltInReason,
  type Catalogue,
  type Command,
  type CommandSource,
  type UsageError,
} from "../../index.js";
import { defaultQuotes, pairsOf } from "../../shared/quotes.js";
import type { ParseContext } from "./arguments.js";
import type { ExecutorContext, HandlerUsageError } from "./contracts.js";
import { messages } from "./messages.js";
import type { STAGES } from "./order.js";
import { updateRunArgs, type Built } from "./run-args.js";
import { commandOf } from "./table.js";
import type { Callable, Translation, Translator } from "./translate.js";

/** The engine's context. Fields that a later stage provides are read only after that stage. */
export interface State extends ParseContext {
  readonly execution: ExecutorContext;
  readonly input: string;
  /** The first word as it was typed. */
  readonly commandName?: string;
  readonly translation?: Translation;
  readonly built?: Built;
}

/** What the stages ask of the handler. They ask in each run, because it may all be assigned later. */
export interface Host {
  readonly commands: CommandSource;
  readonly translator: Translator;
  prefix(): string;
  buildArguments(execution: ExecutorContext): unknown;
  /** Called for each line that has the prefix. */
  onLine(): void;
  onRun(execution: ExecutorContext): Promise<void>;
}

/** The engine's quotes, and the single ones that string-commands also groups with. */
const QUOTES = [...defaultQuotes(), ...pairsOf("'", "'")];

/** A value may be joined to the name, as in "ban:Bob", and keeps its case. A middleware's own name comes first. */
function typedName({ execution: { name }, commandName }: Pick<State, "execution" | "commandName">): string {
  return commandName?.toLowerCase() === name ? commandName : name;
}

/** Gives an error the argument's own name, the handler's wording, and what its parser returned. */
function reword(error: UsageError, usages: Translation["usages"], state: State): HandlerUsageError {
  const usage = usages.get(error.name!)!;
  const refusal = state.refusals.get(error.name!);
  const params = { ...error.params, name: usage.name };
  const code = typeof refusal?.code === "string" ? refusal.code : error.code;
  const say = (key: string): string => formatMessage(key, params, state.catalogue, messages);
  const message = refusal?.message || say(code) || say(error.code);
  return { ...error, name: usage.name, usage, params, ...refusal, code, message };
}

export function createStages(host: Host): Record<(typeof STAGES)[number] | "prefix", unknown> {
  const start = createPipeline<State>();
  const prefix = Prefix({ prefix: () => host.prefix() });
  // A middleware may have put another command in place. Its checks then count, not those already passed.
  const aimed = start.pipe((state) => {
    const translation = host.translator.of(state.execution.command as Callable, state.translation);
    const { target } = translation;
    const catalogue =
      (state.execution.ctx as { catalogue?: Catalogue } | undefined)?.catalogue ?? state.catalogue;
    return provide({
      translation,
      catalogue,
      targetCommand: target as Command<State>,
      commandPath: target.lineage,
    });
  });
  const ready = aimed.pipe(function buildArguments({ execution, built }) {
    return provide({ built: updateRunArgs(execution, host.buildArguments, built) });
  });

  return {
    prefix,

    splitString: start
      .pipe(({ execution }) => provide({ input: execution.input }))
      .pipe(prefix)
      .pipe(SplitString())
      .pipe(({ execution, commandName, commandArgs }) => {
        host.onLine();
        Object.assign(execution, { name: commandName.toLowerCase(), rawArgs: commandArgs });
        return proceed();
      }),

    resolveCommand: start
      .pipe(({ execution, commandName }) =>
        provide({ commandName: typedName({ execution, commandName }), commandArgs: execution.rawArgs }),
      )
      .pipe(CommandResolver(host.commands))
      .pipe(({ execution, targetCommand, commandArgs }) => {
        execution.command = commandOf(targetCommand);
        // The name was found only without what was joined to it.
        if (!host.commands.get(execution.name))
          Object.assign(execution, { name: targetCommand.name.toLowerCase(), rawArgs: commandArgs });
        return proceed();
      }),

    parseUsages: aimed
      .wrap(async function parseUsages(state, next) {
        const { usages } = state.translation;
        const result = await next({ commandArgs: state.execution.rawArgs });
        if (state.faults.length) return fail(state.faults[0]) as never;
        if (result.type === "cancelled") {
          const reason = result.data.reason as BuiltInReason<"invalidUsage">;
          Object.assign(reason, { errors: reason.errors.map((error) => reword(error, usages, state)) });
        }
        return result;
      })
      .pipe(ArgParser({ quotes: QUOTES, unknown: "collect" }))
      .pipe(function buildArguments(state) {
        const { execution, args } = state;
        execution.args = [...state.translation.usages.keys()].map((key) => args[key]);
        return provide({ built: updateRunArgs(execution, host.buildArguments) });
      }),

    checks: ready.pipe(() => provide({ args: {} })).pipe(Checks()),

    run: ready.pipe(Executor()).pipe(async ({ execution, output }) => {
      execution.output = output;
      await host.onRun(execution);
      return proceed();
    }),
  };
}
