import { EventEmitter } from "node:events";
import type { Catalogue, Executable } from "../../index.js";
import { buildChain, present, toPlaced, type Launch, type Placed } from "./chain.js";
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
import type { Warn } from "./definition.js";
import { Announcer } from "./events.js";
import { Folders } from "./folders.js";
import type { CommandOf, ValueOfType } from "./inference.js";
import { Maps } from "./maps.js";
import { assertHandlerOptions } from "./options.js";
import { orderWarning, reversals, type Reversal } from "./order-warning.js";
import type { Order } from "./order.js";
import { createStages, type State } from "./stages.js";
import { CommandTable } from "./table.js";
import { Translator, usageLine, type Callable } from "./translate.js";
import { assertParser } from "./usages.js";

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
  /** The commands by name. `set`, `delete` and `clear` register and remove, and another map may be assigned. */
  Commands: Map<string, RegisteredCommand>;
  /** The name of the command behind each alias. It may be changed or replaced too. */
  Aliases: Map<string, string>;

  readonly #translator: Translator;
  readonly #maps = new Maps(this);
  readonly #table: CommandTable;
  readonly #folders: Folders;
  readonly #order: Order | undefined;
  readonly #catalogue: Catalogue | undefined;
  readonly #stages: ReturnType<typeof createStages>;
  readonly #middlewares: Placed[] = [];
  readonly #announcer = new Announcer(this as EventEmitter, () => this.log);
  #chain: Executable<State> | undefined;
  /** What the warning about the order may yet be given for. */
  #reversals: readonly Reversal[] = [];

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
    this.#order = options.order;
    this.Commands = this.#maps.initial.Commands;
    this.Aliases = this.#maps.initial.Aliases;
    const warn: Warn = (topic, message) => this.#announcer.warn(topic, message);
    this.#table = new CommandTable(this.#maps, this.#translator, warn);
    this.#folders = new Folders(this.#table, (exported) => this.registerCommand(exported as never), warn);
    this.#stages = createStages({
      commands: this.#table,
      translator: this.#translator,
      prefix: () => this.prefix,
      buildArguments: (execution) => this.buildArguments(execution as ExecutorContext<Ctx>),
      onLine: () => this.#warnOfOrder(),
      onRun: (execution) => this.#announcer.tell("commandRun", execution),
    });
    for (const [name, parser] of Object.entries(options.usages ?? {}))
      this.registerUsage(name, parser as never);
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
    const { key } = this.#table.add(this.transformCommand(command));
    // A folder's commands are logged when it is certain that they stay.
    if (!this.#table.isRecording) this.log.info(`Added the command ${key}.`);
    return this;
  }

  /** Passes a folder's commands to `registerCommand`, in place of those it had: all, or none if a file is bad. */
  async registerCommands(folder: string | URL = "./commands"): Promise<this> {
    for (const name of await this.#folders.add(folder)) this.log.info(`Added the command ${name}.`);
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
    return this.#folders.remove(folder);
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
    const placed = toPlaced(middleware, this.#middlewares);
    this.#middlewares.push(placed);
    this.#chain = undefined;
    if (!this.#order) this.#reversals = reversals(this.#middlewares);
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
    this.#chain ??= buildChain(this.#stages, [...this.#middlewares], this.#order ?? "adjacent", this.#launch);
    return this.#launch(this.#chain, state) as Promise<HandlerResult<Ctx>>;
  }

  /** Asked for each line, because commands, types and listeners may come at any time. */
  #warnOfOrder(): void {
    if (!this.#reversals.length) return;
    const warning = orderWarning(this.#reversals, {
      commands: [...this.#maps.commands.values()],
      parsers: this.#translator.parsers,
      buildsArguments: this.buildArguments !== CommandHandler.prototype.buildArguments,
      listens: (event) => (this as EventEmitter).listenerCount(event) > 0,
    });
    if (!warning) return;
    this.#reversals = [];
    void this.#announcer.warn("order", warning);
  }

  readonly #launch: Launch = async (pipeline, state) => {
    const result = await pipeline.execute(state);
    await this.#announcer.conclude(result, state.execution);
    return present(result, state);
  };
}
