import { EventEmitter } from "node:events";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { createRegistry, type Catalogue, type Executable } from "../../index.js";
import { loadCommands } from "../loader/index.js";
import { buildChain, present, type Launch, type Placed } from "./chain.js";
import type {
  CommandHandlerOptions,
  ExecutorContext,
  HandlerEvents,
  HandlerLog,
  HandlerMiddleware,
  HandlerResult,
  Open,
  RegisteredCommand,
  UsageParser,
  Usages,
} from "./contracts.js";
import { Announcer } from "./events.js";
import type { CommandOf, ValueOfType } from "./inference.js";
import { assertHandlerOptions } from "./options.js";
import { assertPlacement } from "./order.js";
import { createStages, type State } from "./stages.js";
import { CommandTable } from "./table.js";
import { Translator, usageLine, type Callable } from "./translate.js";
import { assertParser } from "./usages.js";

const toPath = (folder: string | URL): string =>
  resolve(/^file:/i.test(String(folder)) ? fileURLToPath(String(folder)) : String(folder));

/**
 * Commands, their arguments and checks, middlewares and events in one object. `Ctx` is the custom context, and
 * `RunArgs` what `buildArguments` returns, if you have one.
 *
 * @example await new CommandHandler({ prefix: "!" }).addCommand({ name: "ping", run: () => "pong" }).run("!ping")
 */
export class CommandHandler<
  Ctx = unknown,
  RunArgs extends unknown[] = never,
  ContextFirst extends boolean = false,
> extends EventEmitter<HandlerEvents<Ctx>> {
  prefix: string;
  /** Where registrations are logged; a silent one unless the option asks for more. */
  log: HandlerLog;
  /** The commands by name. `set`, `delete` and `clear` register and remove. */
  readonly Commands: Map<string, RegisteredCommand>;
  /** The name of the command behind each alias. */
  readonly Aliases: ReadonlyMap<string, string>;

  readonly #translator: Translator;
  readonly #table: CommandTable;
  readonly #catalogue: Catalogue | undefined;
  readonly #stages: ReturnType<typeof createStages>;
  readonly #middlewares: Placed[] = [];
  readonly #announcer = new Announcer(this as EventEmitter, (error) => this.log.error(error));
  #chain: Executable<State> | undefined;

  constructor(options: CommandHandlerOptions<Ctx, RunArgs, ContextFirst> = {}) {
    super();
    assertHandlerOptions(options);
    const { prefix = "", log = false, buildArguments, transformCommand } = options;
    this.prefix = prefix;
    this.log = log === true ? console : log || { info() {}, error: (error) => console.error(error) };
    if (buildArguments) this.buildArguments = buildArguments;
    if (transformCommand) this.transformCommand = transformCommand;
    this.#catalogue = options.catalogue;
    this.#translator = new Translator(options.contextFirstChecks ?? false);
    this.#table = new CommandTable(this.#translator);
    this.Commands = this.#table.byName;
    this.Aliases = this.#table.aliases;
    this.#stages = createStages({
      commands: this.#table.source,
      translator: this.#translator,
      prefix: () => this.prefix,
      buildArguments: (execution) => this.buildArguments(execution as ExecutorContext<Ctx>),
      onRun: (execution) => this.#announcer.tell("commandRun", execution),
    });
    this.registerUsages(options.usages ?? {});
  }

  /** Gives the parameters of each command's `run` and checks. Assign your own at any time. */
  buildArguments({ ctx, args }: Omit<ExecutorContext<Ctx>, "runArgs">): unknown[] {
    return [ctx, args];
  }

  /** Turns each object that is registered into a command. Assign your own before you add them. */
  transformCommand(command: unknown): object {
    return command as object;
  }

  /** Adds a command, in place of any with the same name. */
  registerCommand<const Args extends Usages<Ctx> = []>(
    command: CommandOf<Ctx, RunArgs, ContextFirst, Args>,
  ): this {
    const name = this.#table.add(this.transformCommand(command));
    this.log.info(`Added the command ${name}.`);
    return this;
  }

  /** Adds the commands of a folder, in place of those that it had: all, or none if a file is bad. */
  async registerCommands(folder: string | URL = "./commands"): Promise<this> {
    const { commands } = await loadCommands(createRegistry(), folder, {
      transform: (exported) => this.#table.toEntry(this.transformCommand(exported)),
    });
    this.#table.addFolder(toPath(folder), commands);
    for (const { name } of commands) this.log.info(`Added the command ${name}.`);
    return this;
  }

  /** `registerCommand`, bound to this handler. */
  addCommand = <const Args extends Usages<Ctx> = []>(
    command: CommandOf<Ctx, RunArgs, ContextFirst, Args>,
  ): this => this.registerCommand(command);

  /** `registerCommands`, bound to this handler. */
  addCommands = (folder?: string | URL): Promise<this> => this.registerCommands(folder);

  /** Removes a command, given itself, its name or an alias. False if there is none. */
  removeCommand(command: string | { name: string }): boolean {
    return this.#table.remove(typeof command === "string" ? command : command.name);
  }

  /** Removes the commands that a folder added. False if it was not added. */
  removeCommands(folder: string | URL = "./commands"): boolean {
    return this.#table.removeFolder(toPath(folder));
  }

  /** Adds a type for arguments. */
  registerUsage<const Type extends string = "text">(
    name: string,
    parser: UsageParser<Ctx, ValueOfType<Type>> & { type?: Type },
  ): this {
    return this.registerUsages({ [name]: parser });
  }

  /** Adds several types, by name. */
  registerUsages(parsers: Readonly<Record<string, UsageParser<Ctx>>>): this {
    const entries = Object.entries(parsers);
    for (const [name, parser] of entries) assertParser(parser, `The type "${name}"`);
    for (const [name, parser] of entries) this.#translator.define(name, parser as UsageParser);
    return this;
  }

  /** A command's usage line, such as `!give <player> <amount:number> [meta]`. */
  prettyPrint(command: Open<{ name: string; args?: Usages<Ctx> }>): string {
    return usageLine(this.#translator.of(command as unknown as Callable), this.prefix);
  }

  /** Places a middleware among the stages. A cycle throws here; an unknown id fails every run. */
  use(middleware: HandlerMiddleware<Ctx> | HandlerMiddleware<Ctx>["run"]): this {
    const given = (typeof middleware === "function" ? { run: middleware } : middleware) as HandlerMiddleware;
    if (typeof given?.run !== "function") {
      throw new TypeError(
        'use() needs { id: "name", before: "run", run(execution, next) {} }, or a function.',
      );
    }
    const { id = `mw-${this.#middlewares.length}`, before, after, requires } = given;
    const placed = { id, before, after, requires, run: given.run.bind(given) };
    assertPlacement(placed, this.#middlewares);
    this.#middlewares.push(placed);
    this.#chain = undefined;
    return this;
  }

  /** Handles a line. Resolves when the command and the listeners are done, and never rejects. */
  run(
    input: string,
    ...[ctx]: undefined extends Ctx ? [ctx?: Ctx] : [ctx: Ctx]
  ): Promise<HandlerResult<Ctx>> {
    const catalogue = (ctx as { catalogue?: Catalogue } | undefined)?.catalogue ?? this.#catalogue;
    // The stages fill in the rest of the executor context.
    const execution = { input, ctx, handler: this } as unknown as ExecutorContext;
    const state: State = { execution, input, catalogue, refusals: new Map(), faults: [] };
    this.#chain ??= buildChain(this.#stages, [...this.#middlewares], this.#launch);
    return this.#launch(this.#chain, state) as Promise<HandlerResult<Ctx>>;
  }

  readonly #launch: Launch = async (pipeline, state) => {
    const result = await pipeline.execute(state);
    await this.#announcer.conclude(result, state.execution);
    return present(result, state);
  };
}
