// Finds out whether a line is a command, without running it or any stage of the user's.
import type { Run } from "../../core/contracts.js";
import type { Stage } from "../../core/inference.js";
import { runStage } from "../../core/pipeline.js";
import { MissedFields } from "../guards/late-fields.js";
import { layoutOf, type Matcher } from "../layout/layout.js";
import type { Resolution } from "../matching/resolve.js";
import type { ChatContext } from "../model/context.js";

type Branch = Extract<Matcher, { kind: "branch" }>;

/**
 * Tries a message on the pipeline's own prefix stages and resolvers, in a run apart. Gives `undefined` where those
 * cannot tell, because stages of the user's do that work or provide what it needs.
 */
export function isCommand(message: ChatContext, prefix: string, run: Run): Promise<boolean | undefined> {
  const { has, matchers, hasOwnFields } = layoutOf(run);

  /** The lane that the message would take, or both if the test needs a field that is still to be provided. */
  async function lanesOf({ test, lanes }: Branch, ctx: object): Promise<Branch["lanes"]> {
    const missed = new MissedFields();
    try {
      const passed = await test(missed.watch(ctx));
      return hasOwnFields && missed.lackingIn(ctx) ? lanes : [lanes[passed ? 0 : 1]!];
    } catch {
      return lanes;
    }
  }

  /** `ctx` is `undefined` after a stage has refused the line. Only another prefix can then take it up. */
  async function match([matcher, ...rest]: readonly Matcher[], ctx?: object): Promise<boolean | undefined> {
    if (!matcher) return false;
    if (matcher.kind === "branch") {
      const lanes = await lanesOf(matcher, ctx ?? message);
      const answers = await Promise.all(lanes.map((lane) => match([...lane, ...rest], ctx)));
      return answers.includes(true) || answers.includes(undefined) ? answers.find(Boolean) : false;
    }
    const given = matcher.kind === "prefix" ? message : ctx;
    if (!given) return match(rest);
    const { type, data } = await runStage(matcher.stage as Stage<object, Resolution>, given, undefined);
    if (type === "error") return (await match(rest)) || undefined;
    if (matcher.kind !== "resolver") return match(rest, type === "success" ? (data as object) : undefined);
    return type === "success" || data.reason.code === "subcommandRequired" || match(rest, ctx);
  }

  const canTell = has("CommandResolver", "PatternResolver") && (!prefix || has("Prefix", "MultiPrefix"));
  return canTell ? match(matchers, message) : Promise.resolve(undefined);
}
