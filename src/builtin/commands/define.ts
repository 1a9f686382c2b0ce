import type { Reason } from "../../core/contracts.js";
import type { NoFields } from "../../core/inference.js";
import type { Command, CommandDefinition } from "../model/command.js";
import type { ChatContext } from "../model/context.js";
import { compile } from "./compile.js";
import type { CommandSpec, Rules } from "./definition.js";
import { PREPARE } from "./prepared.js";

/** `defineCommand` once its context is chosen. */
type Define<Ctx, R extends Rules> = <const Args, Flags, Out, const Subs, const Overloads>(
  spec: CommandSpec<Ctx, Args, Flags, Out, Subs, Overloads, R>,
) => CommandDefinition<Ctx>;

/**
 * Types a command in a file of its own. Its context is `ChatContext`, or the one named in
 * `defineCommand<Ctx>()({ ... })`, or the one that `run` is annotated with.
 */
export function defineCommand<Ctx, Why extends Reason = never, Types = NoFields>(): Define<
  Ctx,
  Rules<Why, Types>
>;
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
