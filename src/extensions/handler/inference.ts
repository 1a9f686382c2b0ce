// The types that turn a command's `args` into the parameters of its `run`. Nothing here exists at run time.
import type { ExecutorContext, HandlerCommand, Open, Usages } from "./contracts.js";

interface NativeValues {
  text: string;
  string: string;
  number: number;
  bool: boolean;
}

/** What a type name gives. Any other word may be a registered type, whose value is not known. */
export type ValueOfType<Name> = Name extends keyof NativeValues ? NativeValues[Name] : unknown;

type ValueOfText<Part> = Part extends `${infer Body}...` | `<${infer Body}>`
  ? ValueOfText<Body>
  : Part extends `[${infer Body}]`
    ? ValueOfText<Body> | undefined
    : Part extends `${string}:${infer Type}`
      ? ValueOfType<Type>
      : ValueOfType<Part>;

/** What an argument gives when it is left out. */
type Absent<Part> = Part extends { default: infer Default }
  ? Default extends (...args: never) => infer Made
    ? Awaited<Made>
    : Default
  : Part extends { optional: true }
    ? undefined
    : never;

type ValueOfPart<Part> = Part extends string
  ? ValueOfText<Part>
  : Part extends { parse: unknown }
    ? unknown
    : Part extends { type: infer Type }
      ? ValueOfType<Type> | Absent<Part> | (Part extends { acceptNull: true | "strict" } ? null : never)
      : unknown;

type Words<Text> = Text extends `${infer Word} ${infer Rest}`
  ? [...Words<Word>, ...Words<Rest>]
  : Text extends ""
    ? []
    : [Text];

/** The values of a command's arguments, in order. */
type Values<Args> = string extends Args
  ? unknown[]
  : Args extends string
    ? Values<Words<Args>>
    : Args extends readonly unknown[]
      ? { -readonly [Index in keyof Args]: ValueOfPart<Args[Index]> }
      : unknown[];

/** The parameters of `run`. `RunArgs` is `never` where the handler has no `buildArguments`. */
type RunParameters<Ctx, RunArgs extends unknown[], Args> = [RunArgs] extends [never]
  ? [ctx: Ctx, args: Values<Args>]
  : RunArgs;

/** The parameters of a check. */
type CheckParameters<Ctx, RunArgs extends unknown[], ContextFirst> = ContextFirst extends true
  ? [execution: ExecutorContext<Ctx>, runArgs: RunArgs]
  : RunArgs;

/** A command as one handler takes it. */
export type CommandOf<Ctx, RunArgs extends unknown[], ContextFirst, Args extends Usages<Ctx>> = Open<
  HandlerCommand<
    RunParameters<Ctx, RunArgs, Args>,
    CheckParameters<Ctx, RunParameters<Ctx, RunArgs, Args>, ContextFirst>,
    Args
  >
>;
