import type { Run } from "../../core/contracts.js";
import { andThen, type Awaitable } from "../../core/awaitable.js";
import type { Inline } from "../../core/inline.js";
import { cancel, provideFixed, type Cancelled, type Provided } from "../../core/outcome.js";
import { writing } from "../../core/shortcuts.js";
import type { Invocation } from "../args/invocation.js";
import type { BuiltInReason } from "../messages/reasons.js";
import { demand, isStringList } from "../../shared/options.js";
import { named, type BuiltInStage } from "../stage.js";
import { skipPadding } from "../text/spacing.js";

type Prefixes = string | readonly string[];

/** One prefix, several, or a function of the context that gives them; giving nothing accepts no line. */
export type PrefixSource<Ctx> = Prefixes | ((ctx: Ctx) => Awaitable<Prefixes | undefined | null>);

/** What a prefix stage reads. With an `invocation`, the adapter's own `prefix` is kept for usage lines. */
export type PrefixNeeds = Inline<{
  input: string;
  invocation?: Invocation | undefined;
  prefix?: string | undefined;
}>;

/** How a prefix stage ends. */
export type PrefixOutcome = Inline<
  Provided<{ prefix: string; input: string }> | Cancelled<BuiltInReason<"noPrefix">>
>;

/** Most lines end here, so they share one outcome, whose reason is frozen. */
const NO_PREFIX = /* @__PURE__ */ (() => {
  const outcome = cancel("noPrefix");
  Object.freeze(outcome.data);
  return outcome;
})();

function longest(input: string, start: number, prefixes: Prefixes): string | undefined {
  if (typeof prefixes === "string") return input.startsWith(prefixes, start) ? prefixes : undefined;
  let best: string | undefined;
  for (const prefix of prefixes) {
    if (prefix.length > (best?.length ?? -1) && input.startsWith(prefix, start)) best = prefix;
  }
  return best;
}

function strip(input: string, prefixes: Prefixes): PrefixOutcome {
  const start = skipPadding(input, 0);
  const prefix = longest(input, start, prefixes);
  return prefix === undefined
    ? NO_PREFIX
    : provideFixed({ prefix, input: input.slice(start + prefix.length) });
}

function assign(ctx: PrefixNeeds, fields: PrefixNeeds): void {
  ctx.prefix = fields.prefix;
  ctx.input = fields.input;
}

export function prefixStage<Ctx>(
  name: string,
  source: PrefixSource<Ctx> | readonly PrefixSource<Ctx>[],
): BuiltInStage<PrefixNeeds & Ctx, PrefixOutcome> {
  const sources = [source].flat(2) as (string | Exclude<PrefixSource<Ctx>, Prefixes>)[];
  const fixed = sources.filter((each) => typeof each === "string");
  const finders = sources.filter((each) => typeof each === "function");
  const valid = sources.length && fixed.length + finders.length === sources.length;
  demand(valid, `${name}()`, 'a prefix is a string such as "!", or a function of the context');
  const constant = fixed.length === 1 ? fixed[0]! : fixed;

  const find = (
    ctx: PrefixNeeds & Ctx,
    found: string[],
    index: number,
  ): PrefixOutcome | Promise<PrefixOutcome> => {
    if (index === finders.length) return strip(ctx.input, found);
    return andThen(finders[index]!(ctx), (given) => {
      const more = typeof given === "string" ? [given] : (given ?? []);
      demand(
        isStringList(more),
        name,
        "the prefix function must return a string, a list of strings or nothing",
      );
      return find(ctx, [...found, ...more], index + 1);
    });
  };

  const stage = (ctx: PrefixNeeds & Ctx, run?: Run): PrefixOutcome | Promise<PrefixOutcome> => {
    if (ctx.invocation) return provideFixed({ prefix: ctx.prefix ?? "", input: ctx.input });
    demand(typeof ctx.input === "string", name, "the context needs `input`, a string");
    return finders.length ? find(ctx, fixed, 0) : writing(stage, run, strip(ctx.input, constant), assign);
  };
  return named(name, stage);
}
