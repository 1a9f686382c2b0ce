import type { Inline } from "../../core/inline.js";
import { defaultMessages, fillIn, type MessageParams } from "../messages/catalogue.js";
import type { UsageCode, UsageError } from "../messages/reasons.js";
import type { Parameter, Signature } from "../model/parameter.js";
import { excerpt } from "../text/printable.js";
import type { Grammar } from "./syntax.js";

/** A value that no argument took, or a flag that the command does not have. */
export type Unknown = Inline<{ arg: string } | { flag: string }>;

/** A value before its type has read it, and where it came from. */
export interface Given {
  readonly value: unknown;
  readonly start: number;
  readonly end: number;
  /** The earlier values of a variadic argument. */
  readonly previous?: Given | undefined;
  readonly source?: string;
  readonly secret?: boolean | undefined;
}

/** Which value goes to which parameter, and the mistakes found on the way. */
export class Binding {
  /** By the parameter's index. */
  readonly given: (Given | undefined)[];
  readonly unknowns: Unknown[] = [];
  readonly errors: UsageError[] = [];
  /** The parameter that one more value would go to. */
  expecting: Parameter | undefined = undefined;
  /** Whether one more word could still be a flag. */
  flagsOpen = true;

  constructor(
    readonly signature: Signature,
    readonly grammar: Grammar,
    /** Whether surplus values and flags are collected instead of refused. */
    readonly collects: boolean,
  ) {
    this.given = new Array<Given | undefined>(signature.parameters.length);
  }

  give(parameter: Parameter, value: unknown, start: number, end: number): void {
    const previous = this.given[parameter.index];
    if (!previous || parameter.variadic) this.given[parameter.index] = { value, start, end, previous };
    else if (previous.value !== value) this.report("duplicateFlag", parameter, { value, start, end });
  }

  /** The values given to a parameter, in order. */
  all(parameter: Parameter): Given[] {
    const all: Given[] = [];
    for (let given = this.given[parameter.index]; given; given = given.previous) all.push(given);
    return all.reverse();
  }

  unknownFlag(name: string, typed: string, start: number, end: number): void {
    if (this.collects) this.unknowns.push({ flag: name });
    else this.report("unknownFlag", undefined, { value: typed, start, end });
  }

  report(code: UsageCode, parameter: Parameter | undefined, given: Given, details?: MessageParams): void {
    this.errors.push(this.toError(code, parameter, given, details));
  }

  toError(
    code: UsageCode,
    parameter: Parameter | undefined,
    given: Given,
    details?: MessageParams,
  ): UsageError {
    const { start, end, source, secret } = given;
    const typed = details?.value ?? given.value;
    const value = secret || typeof typed === "object" ? "…" : excerpt(String(typed));
    const params: Record<string, string | number> = { ...details, value };
    // A parser's own message may quote the whole of what was typed.
    if (params.reason) params.reason = excerpt(String(params.reason), 300);
    if (parameter) params.name = parameter.flag ? flagText(parameter.label, this.grammar) : parameter.label;
    let message = fillIn(defaultMessages[code], params);
    if (source) message = fillIn(defaultMessages.fromSource, { message, source: (params.source = source) });
    return parameter
      ? { code, message, name: parameter.name, start, end, params }
      : { code, message, start, end, params };
  }
}

/** A flag's name or alias as it is typed. */
export function flagText(name: string, { flagPrefix }: { flagPrefix?: string | undefined } = {}): string {
  return (flagPrefix ?? (name.length === 1 ? "-" : "--")) + name;
}
