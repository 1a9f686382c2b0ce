import { andThen, type Awaitable } from "../../core/awaitable.js";
import type { Inline } from "../../core/inline.js";
import type { UsageError } from "../messages/reasons.js";
import type { Command } from "../model/command.js";
import type { Invocation } from "../model/invocation.js";
import type { ArgValues } from "../model/parameter.js";
import { paddingStart } from "../text/spacing.js";
import { bindLine } from "./bind-line.js";
import { bindFilled, bindOptions } from "./bind-options.js";
import { Binding, type Unknown } from "./binding.js";
import { ArgvReader, TextReader } from "./reader.js";
import type { Grammar } from "./syntax.js";
import { valuesOf } from "./values.js";

/** What a parse reads: the line or the invocation. The whole context is passed on to custom types. */
export type Call = Inline<{
  commandArgs: string;
  invocation?: Invocation | undefined;
}>;

/** The result of reading a call with one signature. It stands only if `errors` is empty. */
export interface Parsed {
  args: ArgValues;
  unknowns: Unknown[];
  errors: UsageError[];
  overload: number;
}

function toParsed({ unknowns, errors }: Binding, args: ArgValues, overload: number): Parsed {
  if (errors.length > 1) errors.sort((a, b) => a.start - b.start);
  return { args, unknowns, errors, overload };
}

function read(binding: Binding, overload: number, lineEnd: number, call: Call): Awaitable<Parsed> {
  return andThen(valuesOf(binding, lineEnd, call), (args) => toParsed(binding, args, overload));
}

function parseSignature(command: Command, overload: number, call: Call, grammar: Grammar): Awaitable<Parsed> {
  const signature = command.signatures[overload]!;
  const { invocation, commandArgs } = call;
  if (!invocation) {
    const collects = grammar.unknown ? grammar.unknown === "collect" : command.acceptsAnyText;
    const binding = new Binding(signature, grammar, collects);
    const line = commandArgs.slice(0, paddingStart(commandArgs));
    bindLine(binding, new TextReader(line, grammar), signature.flags.length > 0);
    return read(binding, overload, line.length, call);
  }

  const { argv, options, fill } = invocation;
  const binding = new Binding(signature, grammar, !argv && grammar.unknown === "collect");
  const tokens = new ArgvReader(argv ?? []);
  bindLine(binding, tokens, true);
  if (options) bindOptions(binding, options);
  return andThen(fill && bindFilled(binding, command, fill, call), () =>
    read(binding, overload, tokens.text.length, call),
  );
}

/** The closer miss has fewer mistakes; then fewer in the shape of the line; then its first one comes later. */
function isCloser(a: Parsed, b: Parsed): boolean {
  const misshapen = ({ errors }: Parsed): number =>
    errors.filter(({ code }) => /^(?:missingArgument|tooManyArguments|unknownFlag)$/.test(code)).length;
  const gap = a.errors.length - b.errors.length || misshapen(a) - misshapen(b);
  return (gap || b.errors[0]!.start - a.errors[0]!.start) < 0;
}

/** Reads a call with the first signature that fits it, or else reports the closest. */
export function parseCall(command: Command, call: Call, grammar: Grammar, overload = 0): Awaitable<Parsed> {
  const attempt = parseSignature(command, overload, call, grammar);
  if (overload === command.signatures.length - 1) return attempt;
  return andThen(attempt, (first): Awaitable<Parsed> => {
    if (!first.errors.length) return first;
    return andThen(parseCall(command, call, grammar, overload + 1), (later) =>
      !later.errors.length || isCloser(later, first) ? later : first,
    );
  });
}
