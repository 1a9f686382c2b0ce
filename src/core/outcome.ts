import { checkFields } from "./context.js";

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
export type Cancelled<Why> = Tagged<"stop", "cancelled", Why>;
/** The outcome of `fail(error)`. */
export type Failed = Tagged<"stop", "error", Error>;

/** Any outcome. */
export type Outcome = Provided<object> | Proceeded | Succeeded<unknown> | Cancelled<Reason> | Failed;

type Kind = Outcome[typeof KIND];

/** One class for all outcomes, so that the engine sees one shape. It prints and compares as `{ type, data }`. */
class Branded<K extends Kind, Type, Data> implements Tagged<K, Type, Data> {
  readonly #kind: K;
  declare readonly type: Type;
  declare readonly data: Data;

  constructor(kind: K, type: Type, data: Data) {
    this.#kind = kind;
    this.type = type;
    this.data = data;
  }

  get [KIND](): K {
    return this.#kind;
  }
}

const PROCEED: Proceeded = /* @__PURE__ */ new Branded("proceed", "success", undefined);

/** Goes on with `fields` added to the context. */
export function provide<Fields extends object>(fields: Fields): Provided<Fields> {
  return provideFixed(checkFields(fields));
}

/** `provide` for an object literal, whose names need no check. */
export function provideFixed<Fields extends object>(fields: Fields): Provided<Fields> {
  const outcome: Provided<Fields> = new Branded("provide", "success", fields);
  // An async stage's outcome is searched for a `then`. Looking first lets the compiler leave that search out.
  void (outcome as { then?: undefined }).then;
  return outcome;
}

/** Goes on with the context unchanged. */
export function proceed(): Proceeded {
  return PROCEED;
}

/** Goes on with `value` as the whole context. */
export function success<Value>(value: Value): Succeeded<Value> {
  return new Branded("replace", "success", value);
}

/** Stops the run with the reason `{ code, ...details }`; with no code, the code is `stopped`. */
export function cancel(): Cancelled<{ code: "stopped" }>;
export function cancel<Code extends string>(code: Code): Cancelled<{ code: Code }>;
export function cancel<Code extends string, Details extends object>(
  code: Code,
  details: Details,
): Cancelled<{ code: Code } & Omit<Details, "code">>;
export function cancel(code = "stopped", details?: object): Cancelled<Reason> {
  // Twice, so that `code` comes first and no detail can replace it.
  return new Branded("stop", "cancelled", Object.assign({ code }, details, { code }));
}

/** Stops the run with an error. Anything that is not an Error becomes the `cause` of one. */
export function fail(error: unknown): Failed {
  return new Branded("stop", "error", toError(error));
}

export function toError(thrown: unknown): Error {
  // The stack shows an error of another realm, such as one of Node's own under a test runner.
  return thrown instanceof Error || typeof (thrown as Partial<Error> | undefined)?.stack === "string"
    ? (thrown as Error)
    : new Error(typeof thrown === "string" ? thrown : "Not an Error", { cause: thrown });
}

export function isOutcome(value: unknown): value is Outcome {
  return (value as Partial<Outcome> | undefined)?.[KIND] !== undefined;
}
