// Warns, as a pipeline is built, of a standard stage that comes too late to do its job.
import type { StageFunction } from "../../core/contracts.js";
import { warnOnce } from "../../core/notify.js";
import { includes, PREFIXES } from "./kinds.js";

interface Rule {
  /** The stages that the rule is about. It holds for the first of them in a pipeline. */
  readonly names: readonly string[];
  readonly goesBefore: readonly string[];
  describe(name: string, earlier: string): string;
}

const RULES: readonly Rule[] = [
  {
    names: ["Replier"],
    goesBefore: ["Conversation", "ArgParser", "Checks", "Executor"],
    describe: (_, earlier) =>
      `Replier() comes after ${earlier}(), so the refusals and errors of that stage get no reply. ` +
      "Make .wrap(Replier()) the first stage.",
  },
  {
    names: ["Conversation"],
    goesBefore: PREFIXES,
    describe: (_, earlier) =>
      `Conversation() comes after ${earlier}(), so it gets no typed answer. Put it before.`,
  },
  {
    names: PREFIXES,
    goesBefore: ["SplitString"],
    describe: (name) =>
      `${name}() comes after SplitString(), which then takes the prefix for part of the command's name. ` +
      `Pipe ${name}() first.`,
  },
];

/** The `onAdd` of the built-in stage of this name, if there is a rule for it. */
export function orderCheckOf(
  name: string,
): ((stage: StageFunction, earlier: readonly StageFunction[]) => void) | undefined {
  const rule = RULES.find(({ names }) => names.includes(name));
  if (!rule) return undefined;
  return (stage, earlier) => {
    const missed = rule.goesBefore.find((each) => includes(earlier, each));
    if (missed && !includes(earlier, ...rule.names))
      warnOnce(stage, "late", () => rule.describe(name, missed));
  };
}
