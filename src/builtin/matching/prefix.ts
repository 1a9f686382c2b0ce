import { andThen, type Awaitable } from "../../core/awaitable.js";
import type { Inline } from "../../core/inline.js";
import { cancel, provide, type Cancelled, type Provided } from "../../core/outcome.js";
import { assert, isStringList } from "../../shared/options.js";
import type { BuiltInReason } from "../messages/reasons.js";
import type { ChatContext } from "../model/context.js";
import type { Invocation } from "../model/invocation.js";
import { named, type BuiltInStage } from "../stage.js";
import { skipPadding } from "../text/spacing.js";
import { foldedPrefixEnd, foldPrefix } from "./fold-prefix.js";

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

function longest(input: string, start: number, prefixes: readonly string[]): string | undefined {
  let best: string | undefined;
  for (const prefix of prefixes) {
    if (prefix.length > (best?.length ?? -1) && input.startsWith(prefix, start)) best = prefix;
  }
  return best;
}

/** Whether a line had its prefix only in another form, and so may be ordinary chat: "¡Hola!", "Bot is down". */
export function hadFoldedPrefix(ctx: object): boolean {
  return "isPrefixFolded" in ctx;
}

/** The folded prefixes that a stage remembers, since every line of ordinary chat is compared with them. */
const MAX_FOLDED = 1000;

function stripExact(input: string, start: number, prefixes: readonly string[]): PrefixOutcome | undefined {
  const prefix = longest(input, start, prefixes);
  return prefix === undefined ? undefined : provide({ prefix, input: input.slice(start + prefix.length) });
}

function stripFolded(
  input: string,
  start: number,
  prefixes: readonly string[],
  folded: Map<string, string>,
): PrefixOutcome | undefined {
  let best: string | undefined;
  let bestEnd = start;
  for (const prefix of prefixes) {
    let form = folded.get(prefix);
    if (form === undefined) {
      if (folded.size >= MAX_FOLDED) folded.clear();
      folded.set(prefix, (form = foldPrefix(prefix)));
    }
    const end = foldedPrefixEnd(input, start, form);
    if (end > bestEnd) [best, bestEnd] = [prefix, end];
  }
  return best === undefined
    ? undefined
    : provide({ prefix: best, input: input.slice(bestEnd), isPrefixFolded: true });
}

export function prefixStage<Ctx>(
  name: string,
  source: PrefixSource<Ctx> | readonly PrefixSource<Ctx>[],
  fold = true,
): BuiltInStage<PrefixNeeds & Ctx, PrefixOutcome> {
  const sources = [source].flat(2) as (string | Exclude<PrefixSource<Ctx>, Prefixes>)[];
  const fixed = sources.filter((each) => typeof each === "string");
  const finders = sources.filter((each) => typeof each === "function");
  const valid = sources.length && fixed.length + finders.length === sources.length;
  assert(valid, `${name}()`, 'a prefix is a string such as "!", or a function of the context');

  const folded = new Map<string, string>();
  function strip(input: string, prefixes: readonly string[]): PrefixOutcome {
    const start = skipPadding(input, 0);
    return (
      stripExact(input, start, prefixes) ??
      (fold ? stripFolded(input, start, prefixes, folded) : undefined) ??
      cancel("noPrefix")
    );
  }

  const find = (
    ctx: PrefixNeeds & Ctx,
    found: string[],
    index: number,
  ): PrefixOutcome | Promise<PrefixOutcome> => {
    if (index === finders.length) return strip(ctx.input, found);
    return andThen(finders[index]!(ctx), (given) => {
      const more = typeof given === "string" ? [given] : (given ?? []);
      assert(
        isStringList(more),
        name,
        "the prefix function must return a string, a list of strings or nothing",
      );
      return find(ctx, [...found, ...more], index + 1);
    });
  };

  const stage = (ctx: PrefixNeeds & Ctx): PrefixOutcome | Promise<PrefixOutcome> => {
    if (ctx.invocation) return provide({ prefix: ctx.prefix ?? "", input: ctx.input });
    assert(typeof ctx.input === "string", name, "the context needs `input`, a string");
    const { platformPrefix } = ctx as Pick<ChatContext, "platformPrefix">;
    const known = platformPrefix ? [...fixed, platformPrefix] : fixed;
    return finders.length ? find(ctx, known, 0) : strip(ctx.input, known);
  };
  return named(name, stage);
}
