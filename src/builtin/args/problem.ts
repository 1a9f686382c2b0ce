import { isThenable, type Awaitable } from "../../core/awaitable.js";
import { toError } from "../../core/outcome.js";
import type { MessageParams } from "../messages/catalogue.js";
import type { UsageCode } from "../messages/reasons.js";

const BRAND: unique symbol = /* @__PURE__ */ Symbol.for("pipecmd.problem");

/** What an argument type returns in place of a value. Returning it is far cheaper than throwing. */
export class Problem {
  constructor(
    readonly code: UsageCode,
    readonly params?: MessageParams,
  ) {
    Object.defineProperty(this, BRAND, { value: true });
  }
}

/** By brand, so that the problem of a type from another installed copy of pipecmd never passes as a value. */
export function isProblem(value: unknown): value is Problem {
  return typeof value === "object" && value !== null && BRAND in value;
}

export function wrongType(given: unknown): Problem {
  return new Problem("wrongType", { type: Array.isArray(given) ? "array" : typeof given });
}

function thrown(error: unknown): Problem {
  return new Problem("invalidValue", { reason: toError(error).message });
}

/** Calls a user's parser; its throw or rejection is a usage error with the same message. */
export function attempt(parse: () => unknown): Awaitable<unknown> {
  try {
    const value = parse();
    return isThenable(value) ? Promise.resolve(value).catch(thrown) : value;
  } catch (error) {
    return thrown(error);
  }
}
