// Points out the mistakes with stages that would otherwise be silent or obscure in plain JavaScript.
import type { Run, StageFunction } from "./contracts.js";
import { warnOnce } from "./notify.js";
import { askOfLaterStages } from "./shape.js";
import { infoOf } from "./stage-info.js";

/** Refuses a built-in wrap that is piped, and a built-in middleware that is used as a wrap. */
export function assertRole(stage: StageFunction, method: "pipe" | "wrap" | "recover"): void {
  const { role = method, builtIn } = infoOf(stage);
  if (role === method || method === "recover") return;
  const kind = role === "wrap" ? "a wrap" : "a middleware, and would skip all later stages as a wrap";
  throw new TypeError(`${builtIn}() is ${kind}: add it with .${role}(), not .${method}().`);
}

const uncalled = (name: string): string =>
  `${name} makes a stage, and is not one: add it with its parentheses, as ${name}(...).`;

/** The error to report for what a stage threw. A user's own error is never replaced. */
export function explainError(stage: StageFunction, name: string, error: unknown): unknown {
  if (!(error instanceof TypeError)) return error;
  // A built-in factory that was not called takes the context for its options, and names itself as it refuses them.
  const { owner } = error as { owner?: string };
  if (!stage.displayName && owner === `${name}()`) return new TypeError(uncalled(name), { cause: error });
  if (stage.length > 1 && error.message.startsWith("next is not a function")) {
    const fix = "If it is a wrap, add it with .wrap(), not .pipe().";
    warnOnce(
      stage,
      "next",
      () => `The stage "${name}" called next(), which a middleware is not given. ${fix}`,
    );
  }
  return error;
}

const hasLaterStage = /* @__PURE__ */ askOfLaterStages((_, role) => (role === "recover" ? undefined : true));

/** Looks at a middleware that has returned nothing or a function. Either is fine in the last stage. */
export function inspectReturned(stage: StageFunction, name: string, returned: unknown, run: Run): void {
  if (!hasLaterStage(run)) return;
  if (returned === undefined) {
    const fault = `The stage "${name}" returned nothing, which ends the run before the later stages.`;
    const fix = "To go on, return proceed() or pipe Tap(fn); to stop on purpose, return cancel().";
    return warnOnce(stage, "nothing", () => `${fault} ${fix}`);
  }
  if (infoOf(returned as StageFunction).builtIn) throw new TypeError(uncalled(name));
  warnOnce(
    stage,
    "function",
    () => `The stage "${name}" returned a function. If it makes a stage, add it as ${name}(...).`,
  );
}

/** Looks at a wrap that has ended its run without running the stages inside it. */
export function inspectSkipped(wrap: StageFunction, name: string): void {
  // A function of `(...args)` has the length 0, and may well take `next`.
  if (wrap.length !== 1) return;
  warnOnce(
    wrap,
    "skipped",
    () => `The wrap "${name}" takes no next(), so the later stages never run. Add it with .pipe().`,
  );
}
