// Turns what was bound to each parameter into its typed value.
import { andThen, isThenable, mapInOrder, type Awaitable } from "../../core/awaitable.js";
import { isProblem } from "../args/problem.js";
import type { ArgValues, Parameter } from "../model/parameter.js";
import type { Binding, Given } from "./binding.js";

function checked(binding: Binding, parameter: Parameter, given: Given, value: unknown): unknown {
  if (!isProblem(value)) return value;
  binding.report(value.code, parameter, given, value);
  return undefined;
}

/** Reads a value, unless an earlier reading of the line has read the same text at the same place. */
function readOnce(
  { known }: Binding,
  parameter: Parameter,
  { value, start, end }: Given,
  ctx: unknown,
): unknown {
  if (!known || !end) return parameter.read(value, ctx);
  const values = known.get(parameter) ?? new Map<string, unknown>();
  known.set(parameter, values);
  const key = `${start} ${String(value)}`;
  if (!values.has(key)) values.set(key, parameter.read(value, ctx));
  return values.get(key);
}

function readOne(binding: Binding, parameter: Parameter, given: Given, ctx: unknown): unknown {
  const value = readOnce(binding, parameter, given, ctx);
  if (!isThenable(value)) return checked(binding, parameter, given, value);
  return andThen(value, (settled) => checked(binding, parameter, given, settled));
}

function absent(binding: Binding, parameter: Parameter, lineEnd: number, ctx: unknown): unknown {
  const { default: fallback, optional, variadic } = parameter;
  if (!optional) {
    // A flag that lacked its value has been reported already.
    if (!binding.errors.some(({ name }) => name === parameter.name)) {
      binding.report("missingArgument", parameter, { value: "", start: lineEnd, end: lineEnd });
    }
    return undefined;
  }
  if (typeof fallback === "function") return binding.errors.length ? undefined : fallback(ctx);
  // An array is copied, so that what one run does to it is not the next run's default.
  if (Array.isArray(fallback)) return [...fallback];
  return variadic ? [] : fallback;
}

/** The value of one parameter, or a promise of it. Mistakes go to `binding.errors`. */
export function valueOf(binding: Binding, parameter: Parameter, lineEnd: number, ctx: unknown): unknown {
  const given = binding.given[parameter.index];
  if (!given) {
    const value = parameter.implied?.(ctx as never);
    if (value === undefined) return absent(binding, parameter, lineEnd, ctx);
    return readOne(binding, parameter, { value, start: lineEnd, end: lineEnd }, ctx);
  }
  if (!parameter.variadic) return readOne(binding, parameter, given, ctx);
  return mapInOrder(binding.all(parameter), (each) => readOne(binding, parameter, each, ctx));
}

/** The values of all parameters, read in order. */
export function valuesOf(
  binding: Binding,
  lineEnd: number,
  ctx: unknown,
  values: ArgValues = {},
  from = 0,
): Awaitable<ArgValues> {
  const { parameters } = binding.signature;
  for (let index = from; index < parameters.length; index++) {
    const parameter = parameters[index]!;
    const value = valueOf(binding, parameter, lineEnd, ctx);
    if (isThenable(value)) {
      return Promise.resolve(value).then((settled) => {
        values[parameter.name] = settled;
        return valuesOf(binding, lineEnd, ctx, values, index + 1);
      });
    }
    values[parameter.name] = value;
  }
  return values;
}
