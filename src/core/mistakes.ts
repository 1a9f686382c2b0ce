// Recognises the mistakes with stages that would otherwise be silent or obscure. Some can be told from what is meant
// only by a function's text; where a minifier has changed that, a hint is lost and nothing else.
import type { StageFunction } from "./contracts.js";
import { warnOnce } from "./notify.js";
import { infoOf } from "./stage-info.js";

function sourceOf(stage: StageFunction): string {
  return Function.prototype.toString.call(infoOf(stage).source ?? stage);
}

/** Whether a function names its second parameter `next`, and calls it without asking what it is. */
function callsNext(stage: StageFunction): boolean {
  const source = sourceOf(stage);
  if (/\btypeof next\b/.test(source)) return false;
  return (
    /^[\w\s]*\(\s*(?:[\w$]+|\{[^{}]*\})\s*,\s*next\s*[,)]/.test(source) && /(?<![.\w])next\(/.test(source)
  );
}

/** Refuses a wrap that is piped, and a built-in middleware that is used as a wrap. */
export function assertRole(stage: StageFunction, method: "pipe" | "wrap" | "recover"): void {
  const { role = method === "pipe" && stage.length > 1 && callsNext(stage) ? "wrap" : method, builtIn } =
    infoOf(stage);
  if (role === method || method === "recover") return;
  const name = builtIn ? `${builtIn}()` : stage.displayName || stage.name || "A function of (ctx, next)";
  const kind = role === "wrap" ? "a wrap" : "a middleware, and would skip all later stages as a wrap";
  throw new TypeError(`${name} is ${kind}: add it with .${role}(), not .${method}().`);
}

const uncalled = (name: string): string =>
  `${name} makes a stage, and is not one: add it with its parentheses, as ${name}(...).`;

/** The error to report for what a stage threw. A factory that was not called takes the context for its options. */
export function explainError(stage: StageFunction, error: unknown): unknown {
  const isFactory =
    error instanceof TypeError && !stage.displayName && error.message.startsWith(`${stage.name}()`);
  return isFactory && stage.name ? new TypeError(uncalled(stage.name), { cause: error }) : error;
}

/** Whether a function's text shows a way to go on. A filter has one, and returns nothing on purpose. */
function mayGoOn(source: string): boolean {
  const [, expression] =
    /^[^=]*(?:=(?!>)[^=]*)*=>\s*([^{\s].*)$/s.exec(source.startsWith("function") ? "" : source) ?? [];
  // A lone call is there for what it does, unless it looks something up.
  if (expression)
    return /\?|&&|\|\||\.(?:get|find)|^(?!void )[^(]*$/.test(expression.replace(/(["'`]).*?\1/g, ""));
  return /\breturn[ \t]+(?!false\b|null\b|undefined\b|void\b|[^;?]*\b(?:cancel|fail|reply)\b)[^\s;}]/.test(
    source,
  );
}

/** Looks at what a stage with more stages after it has returned, when that is no outcome. */
export function inspectReturned(stage: StageFunction, name: string, returned: unknown): void {
  if (typeof returned === "function") {
    if (infoOf(returned as StageFunction).builtIn) throw new TypeError(uncalled(name));
    warnOnce(
      stage,
      "function",
      () => `The stage "${name}" returned a function. If it makes a stage, add it as ${name}(...).`,
    );
  } else if (returned === undefined) {
    warnOnce(stage, "nothing", () =>
      mayGoOn(sourceOf(stage))
        ? undefined
        : `The stage "${name}" returned nothing, which ends the run before the later stages. ` +
          "To go on, return proceed() or pipe Tap(fn); to stop on purpose, return cancel().",
    );
  }
}

/** Looks at a wrap that has ended its run without running the stages inside it. */
export function inspectSkipped(wrap: StageFunction, name: string): void {
  // It may take `next` among the rest of its parameters.
  if (wrap.length > 1 || /^[^)]*\.\.\.|arguments/.test(sourceOf(wrap))) return;
  warnOnce(
    wrap,
    "skipped",
    () => `The wrap "${name}" takes no next(), so the later stages never run. Add it with .pipe().`,
  );
}
