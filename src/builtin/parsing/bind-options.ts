// Structured calls: values that arrive by name instead of in a line of text.
import type { Command } from "../model/command.js";
import type { FilledValue, FillRequest, Invocation } from "../model/invocation.js";
import type { Parameter } from "../model/parameter.js";
import { Binding, type Given, type Recalled } from "./binding.js";
import { givenValues } from "./given.js";
import { TextReader } from "./text-reader.js";
import { valueOf } from "./values.js";

/** The items of a variadic argument that arrive in one piece: an array, or text that is split as if typed. */
function itemsOf(binding: Binding, value: unknown): readonly unknown[] {
  if (typeof value !== "string") return Array.isArray(value) ? value : [value];
  const items = [];
  for (const tokens = new TextReader(value, binding.grammar); tokens.next();) items.push(tokens.value());
  return items;
}

function replace(binding: Binding, parameter: Parameter, { value, source, secret }: FilledValue): void {
  let previous: Given | undefined;
  if (value != null) {
    for (const item of parameter.variadic ? itemsOf(binding, value) : [value]) {
      previous = { value: item, start: 0, end: 0, previous, source, secret };
    }
  }
  binding.given[parameter.index] = previous;
}

export function bindOptions(binding: Binding, options: Readonly<Record<string, unknown>>): void {
  for (const [key, value] of Object.entries(options)) {
    if (value == null) continue;
    const parameter = binding.signature.parameters.find(({ name }) => name === key);
    if (!parameter) binding.unknownFlag(key, key, 0, 0);
    else if (binding.given[parameter.index])
      binding.report("duplicateFlag", parameter, { value, start: 0, end: 0 });
    else replace(binding, parameter, { value });
  }
}

/** Gives each answer to the parameter that it was asked for. The whole of an answer is one value. */
export function bindRecalled(binding: Binding, recalled: Recalled): void {
  binding.recalled = recalled;
  for (const parameter of binding.signature.parameters) {
    if (!binding.given[parameter.index] && Object.hasOwn(recalled.answers, parameter.name))
      replace(binding, parameter, { value: recalled.answers[parameter.name] });
  }
}

/** Asks the adapter for more values, unless the call is already known to be wrong. */
export async function bindFilled(
  binding: Binding,
  command: Command,
  fill: NonNullable<Invocation["fill"]>,
  ctx: unknown,
): Promise<void> {
  if (binding.errors.length) return;
  const { signature, grammar } = binding;
  const { parameters } = signature;
  const given = new Map(Object.entries(givenValues(binding)));
  const parse: FillRequest["parse"] = async (parameter, filled) => {
    const trial = new Binding(signature, grammar, false);
    replace(trial, parameter, filled);
    return { value: await valueOf(trial, parameter, 0, ctx), errors: trial.errors };
  };
  const filled = await fill({ command, parameters, given, parse });
  for (const parameter of parameters) {
    if (Object.hasOwn(filled, parameter.name)) replace(binding, parameter, filled[parameter.name]!);
  }
}
