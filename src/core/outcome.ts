/** The brand of an outcome. It is registered, so two installed copies of pipecmd understand each other. */
export const KIND: unique symbol = Symbol.for("pipecmd.outcome");

/** Why a run was cancelled: a code, and whatever details go with that code. */
export interface Reason {
  readonly code: string;
}

interface Tagged<Kind, Type, Data> {
  readonly [KIND]: Kind;
  readonly type: Type;
  readonly data: Data;
}

/** The outcome of `provide(fields)`. */
export type Provided<Fields> = Tagged<"provide", "success", Fields>;
/** The outcome of `proceed()`. */
export type Proceeded = Tagged<"proceed", "success", undefined>;
/** The outcome of `success(value)`. */
export type Succeeded<Value> = Tagged<"replace", "success", Value>;
/** The outcome of `cancel(code, details)`. */
export type Cancelled<Why> = Tagged<"cancel", "cancelled", Why>;
/** The outcome of `fail(error)`. */
export type Failed = Tagged<"fail", "error", Error>;

/** Any outcome. */
export type Outcome = Provided<object> | Proceeded | Succeeded<unknown> | Cancelled<Reason> | Failed;

/** The brand sits on the prototype, so an outcome prints and compares as a plain `{ type, data }`. */
const outcomeClass = <Kind, Type>(kind: Kind, type: Type) =>
  class Outcome<Data> implements Tagged<Kind, Type, Data> {
    declare readonly type: Type;
    declare readonly data: Data;
    constructor(data: Data) {
      this.type = type;
      this.data = data;
    }
    get [KIND](): Kind {
      return kind;
    }
  };

const Provide = outcomeClass("provide" as const, "success" as const);
const Proceed = outcomeClass("proceed" as const, "success" as const);
const Replace = outcomeClass("replace" as const, "success" as const);
const Cancel = outcomeClass("cancel" as const, "cancelled" as const);
const Fail = outcomeClass("fail" as const, "error" as const);
const PROCEED: Proceeded = Object.freeze(new Proceed(undefined));

/** Goes on with `fields` added to the context. */
export function provide<Fields extends object>(fields: Fields): Provided<Fields> {
  return new Provide(fields);
}

/** Goes on with the context unchanged. */
export function proceed(): Proceeded {
  return PROCEED;
}

/** Goes on with `value` as the whole context. */
export function success<Value>(value: Value): Succeeded<Value> {
  return new Replace(value);
}

/** Stops the run with the reason `{ code, ...details }`; with no code, the code is `stopped`. */
export function cancel(): Cancelled<{ code: "stopped" }>;
export function cancel<Code extends string>(code: Code): Cancelled<{ code: Code }>;
export function cancel<Code extends string, Details extends object>(
  code: Code,
  details: Details,
): Cancelled<{ code: Code } & Omit<Details, "code">>;
export function cancel(code = "stopped", details?: object): Cancelled<Reason> {
  const reason = { code, ...details };
  reason.code = code;
  return new Cancel(reason);
}

/** Stops the run with an error. Anything that is not an Error becomes the `cause` of one. */
export function fail(error: unknown): Failed {
  return new Fail(toError(error));
}

export function toError(thrown: unknown): Error {
  // The tag recognises errors of another realm, such as Node's own under a test runner.
  return thrown instanceof Error || /Error|Exception/.test(Object.prototype.toString.call(thrown))
    ? (thrown as Error)
    : new Error(typeof thrown === "string" ? thrown : "A non-Error was thrown", { cause: thrown });
}

export function isOutcome(value: unknown): value is Outcome {
  return (value as Partial<Outcome> | undefined)?.[KIND] !== undefined;
}
