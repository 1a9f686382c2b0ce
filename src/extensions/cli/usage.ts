// Words usage errors as the library does, and adds what only a command line knows.
import {
  describeResult,
  type Catalogue,
  type Command,
  type Parameter,
  type UsageError,
} from "../../index.js";
import type { Failure } from "./failure.js";
import { globalsFor } from "./global-flags.js";
import { speaker, type Say } from "./messages.js";
import { otherSources, shownName } from "./parameters.js";
import { isSecret, withoutSecrets } from "./secrets.js";
import type { Session } from "./session.js";
import type { Sources } from "./sources.js";

/** What the wording reads from the context in which a run stopped. */
export interface UsageContext {
  catalogue?: Catalogue;
  targetCommand?: Command;
  commandArgs?: string;
}

export function seeHelp(session: Session, say: Say = session.say): string {
  return say("cliSeeHelp", { command: session.commandName });
}

async function describe(
  session: Session,
  errors: UsageError[],
  ctx: UsageContext,
  overload = 0,
): Promise<string> {
  const command = ctx.targetCommand;
  // The global flags are among those that may have been meant, though not in the usage line.
  const globals = globalsFor(session.program, command);
  const signatures = command?.signatures.map((each) => ({ ...each, flags: [...each.flags, ...globals] }));
  const targetCommand = command && { ...command, signatures };
  const context = { ...ctx, targetCommand, ...(session.discreet && { monospace: false }) };
  const reason = { code: "invalidUsage", errors, overload };
  const data = { middleware: describe, stage: "cli", reason, context };
  return (await describeResult({ type: "cancelled", data })) ?? "";
}

/** The failure for mistakes that are found before the pipeline runs. */
export async function usageFailure(
  session: Session,
  errors: UsageError[],
  suggest: string,
): Promise<Failure> {
  const { program, line } = session;
  const targetCommand = line.command ?? { ...program.globals, path: [], runnable: false };
  const ctx = { ...session.context(), targetCommand, prefix: line.command ? session.prefix : program.name };
  return { code: "invalidUsage", message: await describe(session, errors, ctx), suggest, exitCode: 2 };
}

/** The failure for the mistakes that the parser found. */
export async function invalidUsage(
  session: Session,
  sources: Sources,
  { errors, overload = 0 }: { errors: UsageError[]; overload?: number },
  ctx: UsageContext,
): Promise<Failure> {
  const say = speaker(ctx.catalogue);
  const parameterOf = ({ name }: UsageError): Parameter | undefined =>
    ctx.targetCommand?.signatures[overload]?.parameters.find((parameter) => parameter.name === name);
  const sourcesOf = (error: UsageError): string[] => {
    const parameter = error.code === "missingArgument" && parameterOf(error);
    return parameter ? otherSources(parameter, session.configPath, say) : [];
  };

  function isReal(error: UsageError): boolean {
    if (error.code === "unknownFlag") return !session.line.placeholders.has(String(error.params.value));
    if (error.code !== "missingArgument") return true;
    // A value that nobody looked for is not known to be missing.
    return sources.consulted ? !sources.interview.postponed.has(error.name!) : !sourcesOf(error).length;
  }

  function conceal(error: UsageError): UsageError {
    const { code, name = "", start, end } = error;
    const parameter = parameterOf(error);
    // After a mistyped flag a secret is a surplus word, and one that starts with a dash looks like a flag.
    const misread =
      code === "tooManyArguments" ||
      (code === "unknownFlag" &&
        errors.some((each) => each.code === "missingValue" && each.end === start - 1));
    const secret = parameter ? isSecret(parameter) || sources.secrets.has(name) : session.discreet && misread;
    const typed = ctx.commandArgs?.slice(start, end) ?? "";
    return secret ? withoutSecrets(error, sources.secrets.get(name) ?? [typed]) : error;
  }

  const shown = (errors.some(isReal) ? errors.filter(isReal) : errors).map(conceal);
  const ways = shown
    .filter((error) => sourcesOf(error).length)
    .map((error) => {
      const all = [say("cliCommandLine"), ...sourcesOf(error)];
      return say("cliWays", { name: shownName(parameterOf(error)!), ways: all.join(", ") });
    });
  const message = await describe(session, shown, ctx, overload);
  return { code: "invalidUsage", message, suggest: ways.join("\n") || seeHelp(session, say), exitCode: 2 };
}
