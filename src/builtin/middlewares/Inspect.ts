import { andThen } from "../../core/awaitable.js";
import { copyContext } from "../../core/context.js";
import { proceed, type Proceeded } from "../../core/outcome.js";
import { assertFunction, isRecord } from "../../shared/options.js";
import { named, type BuiltInStage } from "../stage.js";

/**
 * Shows a shallow snapshot of the context to a function, which later stages will not change.
 *
 * @example pipeline.pipe(Inspect())
 */
export function Inspect<Ctx = unknown>(
  show: (snapshot: Ctx) => unknown = (snapshot) => console.log(snapshot),
): BuiltInStage<Ctx, Proceeded> {
  assertFunction(show, "Inspect()", "its argument");
  const isPlain = (ctx: unknown): boolean =>
    isRecord(ctx) && Object.prototype.toString.call(ctx) === "[object Object]";
  return named("Inspect", (ctx: Ctx) =>
    andThen(show(isPlain(ctx) ? (copyContext(ctx) as Ctx) : ctx), proceed),
  );
}
