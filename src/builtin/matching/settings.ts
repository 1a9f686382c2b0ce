// How the pipeline that is running reads a line, for the stages that have to write one or to recognise one.
import type { Run } from "../../core/contracts.js";
import { layoutOf } from "../layout/layout.js";
import type { CommandSource } from "../model/command.js";
import { toGrammar, type Grammar } from "../parsing/syntax.js";
import { MAX_LENGTH } from "./length.js";

/** The `settings` of a resolver. Those of `ArgParser` are its grammar, and a stage with a `maxLength` has it in its own. */
export interface ResolverSettings {
  readonly registry: CommandSource;
  readonly hasFallback: boolean;
}

export function resolversOf(run: Run | undefined): ResolverSettings[] {
  return layoutOf(run).settingsOf("CommandResolver", "PatternResolver") as ResolverSettings[];
}

export function grammarOf(run: Run | undefined): Grammar {
  return (layoutOf(run).settingsOf("ArgParser") as Grammar[])[0] ?? toGrammar({}, "ArgParser()");
}

/** The longest line that the pipeline takes. */
export function maxLengthOf(run: Run | undefined): number {
  const [settings] = layoutOf(run).settingsOf("SplitString", "PatternResolver") as { maxLength: number }[];
  return settings?.maxLength ?? MAX_LENGTH;
}
