import type { Reason } from "../../core/contracts.js";
import type { NoFields } from "../../core/inference.js";
import type { Command, CommandDefinition } from "../model/command.js";
import type { ChatContext } from "../model/context.js";
import { compile } from "./compile.js";
import type { CommandSpec, Rules, UninferredSpec } from "./definition.js";
import { PREPARE } from "./prepared.js";

/** `defineCommand` once its context is chosen. */
type Define<Ctx, Why, Types> = <const Args, Flags, Out, const Subs, const Overloads>(
  spec: CommandSpec<Ctx, Args, Flags, Out, Subs, Overloads, Rules<Why, Types>>,
) => CommandDefinition<Ctx>;

/**
 * Types a command in a file of its own. Its context is `ChatContext`, or the one that `run` is annotated with, or
 * the one named in `defineCommand<Ctx>()({ ... })`. `defineCommand<Ctx>({ ... })` works too, but TypeScript then
 * cannot infer the types of the arguments.
 */
export function defineCommand<Ctx, Why extends Reason = never, Types = NoFields>(): Define<Ctx, Why, Types>;
export function defineCommand<Ctx = never>(
  ...spec: [Ctx] extends [never] ? [never, never] : [spec: UninferredSpec<NoInfer<Ctx>> & { name: string }]
): CommandDefinition<NoInfer<Ctx>>;
export function defineCommand<const Args, Flags, Out, const Subs, const Overloads, Ctx = ChatContext>(
  spec: CommandSpec<Ctx, Args, Flags, Out, Subs, Overloads, Rules<never, NoFields>>,
): CommandDefinition<Ctx>;
export function defineCommand(...given: object[]): unknown {
  if (!given.length) return defineCommand;
  // It is not checked yet, because only the registry that it is added to knows all the type names.
  // It is marked, not copied: a copy of a class instance would lose the guards that it inherits.
  const definition = given[0]!;
  let prepared: Command | undefined;
  Reflect.defineProperty(definition, PREPARE, { value: () => (prepared ??= compile(definition)) });
  return definition;
}
