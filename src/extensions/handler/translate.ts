// Turns a command of the handler into one of the engine.
import { createRegistry, formatUsage, type Arg, type Command } from "../../index.js";
import { toArgument } from "./arguments.js";
import type { ExecutorContext, HandlerCommand, UsageParser, Verdict } from "./contracts.js";
import { same } from "./run-args.js";
import { resolveUsage, toParts, type Parsers, type ResolvedUsage } from "./usages.js";

/** A command as it is called: its parameters are whatever `buildArguments` made. */
export type Callable = HandlerCommand<unknown[]>;

/** An engine command, and the argument behind each of its keys, in order. */
export interface Translation {
  readonly target: Command;
  readonly usages: ReadonlyMap<string, ResolvedUsage["opts"]>;
  /** What it was made from. */
  readonly from: readonly unknown[];
}

type Context = { execution: ExecutorContext };

const sourcesOf = (command: Callable): unknown[] => [command, command.args, command.checks].flat();

/** The engine wants names that are single words and differ; the handler's are free text. */
function keyFor(name: string, taken: ReadonlyMap<string, unknown>): string {
  const word = name.replace(/[^\p{L}\p{M}\p{N}_-]+/gu, "-").replace(/^(?!\p{L})/u, "arg");
  let key = word;
  for (let count = 2; taken.has(key); count++) key = `${word}${count}`;
  return key;
}

function translate(command: Callable, parsers: Parsers, contextFirst: boolean): Translation {
  const owner = `Command "${command.name}"`;
  const resolved = toParts(command.args, owner).map((part) => resolveUsage(part, parsers, owner));
  // An optional argument before a required one can never be left out.
  const lastRequired = resolved.findLastIndex(({ opts }) => !(opts.optional ?? opts.default !== undefined));
  const usages = new Map<string, ResolvedUsage["opts"]>();
  const args: Record<string, Arg> = {};
  resolved.forEach((usage, index) => {
    const key = keyFor(usage.opts.name, usages);
    usages.set(key, usage.opts);
    try {
      args[key] = toArgument(key, usage, index > lastRequired);
    } catch (cause) {
      throw new TypeError(`${owner}, args.${key}: ${(cause as Error).message}`, { cause });
    }
  });

  const checks = (command.checks || []).map(
    (check) =>
      ({ execution }: Context) =>
        (contextFirst ? check(execution, execution.runArgs) : check(...execution.runArgs)) as Verdict,
  );
  const run = ({ execution }: Context): unknown => command.run(...execution.runArgs);
  const [target] = createRegistry<Context>().add({ name: command.name, args, checks, run }).list();
  return { target: target!, usages, from: sourcesOf(command) };
}

/** The usage line, with the names and type names that the command itself gave. */
export function usageLine({ target, usages }: Translation, prefix: string): string {
  const typed = (key: string): string => {
    const { name, type } = usages.get(key)!;
    return [name, "text", "string", "native"].includes(type) ? name : `${name}:${type}`;
  };
  return formatUsage(target, { prefix, style: { typed } });
}

/** The handler's types, and its commands as the engine runs them. */
export class Translator {
  readonly #parsers = new Map<string, UsageParser>();
  #known = new WeakMap<Callable, Translation>();

  constructor(private readonly contextFirst: boolean) {}

  get parsers(): UsageParser[] {
    return [...this.#parsers.values()];
  }

  define(name: string, parser: UsageParser): void {
    this.#parsers.set(name, parser);
    this.#known = new WeakMap();
  }

  /** A run passes the translation that it has, which a type registered in the meantime must not replace. */
  of(command: Callable, known = this.#known.get(command)): Translation {
    // A plugin may add a check to a command that is already registered, and that check must hold.
    if (known && same(known.from, sourcesOf(command))) return known;
    const translation = translate(command, this.#parsers, this.contextFirst);
    this.#known.set(command, translation);
    return translation;
  }
}
