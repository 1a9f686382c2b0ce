// Words usage errors as the library does, and adds what only a command line knows.
import {
  describeResult,
  type Catalogue,
  type Command,
  type Parameter,
  type UsageError,
} from "../../../index.js";
import { parametersOf } from "../../../shared/command-tree.js";
import { globalsFor, namesOf, parse } from "../argv/global-flags.js";
import { otherSources, shownName } from "../argv/parameters.js";
import { isBareName, isSecret, mayBeSecret, secretsOf, withoutSecrets } from "../argv/secrets.js";
import { createSay, type Say } from "../messages.js";
import type { Session } from "../session.js";
import type { Sources } from "../sources/sources.js";

/** What the user is told. */
export interface Failure {
  code: string;
  message: string;
  suggest?: string | undefined;
  exitCode: number;
}

/** What the wording reads from the context in which a run stopped. */
export interface UsageContext {
  catalogue?: Catalogue;
  targetCommand?: Command;
  commandArgs?: string;
}

export function seeHelp(session: Session, say: Say = session.say): string {
  return say("cliSeeHelp", { command: session.commandName });
}

/** The mistake in a sentence of this extension. The library has none for the code, so it shows the message. */
function reworded(error: UsageError, code: string, say: Say, params: UsageError["params"] = {}): UsageError {
  return {
    ...error,
    wording: undefined,
    code: code as UsageError["code"],
    message: say(code, params),
    params,
  };
}

/** A secret that starts with a dash, or is joined to its flag, looks like an unknown flag. */
function concealFlag(session: Session, error: UsageError, say: Say, valueWasDue = false): UsageError {
  if (!session.discreet) return error;
  const positional = parametersOf(session.line.command).some((each) => !each.flag && isSecret(each));
  const bare = isBareName(String(error.params.value), secretsOf(session.candidates));
  return bare && !positional && !valueWasDue ? error : reworded(error, "cliFlagNotShown", say);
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

/** The failure for a flag that stands where the name of a command is due. */
export function earlyFlagFailure(session: Session, word: string): Promise<Failure> {
  const { say, candidates } = session;
  const value = word.split("=")[0]!;
  const unknown: UsageError = { code: "unknownFlag", message: "", start: 0, end: 0, params: { value } };
  const typed = value.toLowerCase().replace(/^--?/, "");
  const declared = candidates
    .flatMap(parametersOf)
    .flatMap((each) => (each.flag ? namesOf(each) : []))
    .some((name) => typed === name || typed === `no-${name}`);
  const error = declared
    ? reworded(unknown, "cliFlagTooEarly", say, { name: value })
    : concealFlag(session, unknown, say);
  return usageFailure(session, [error], `${say("cliFlagsGoLast")} ${seeHelp(session)}`);
}

/** The failure for words after a command that takes none, which `Executor` would run without any parser. */
export async function surplusFailure(session: Session): Promise<Failure | undefined> {
  const { command, rest } = session.line;
  if (session.program.parses || !command?.runnable || parametersOf(command).length) return undefined;
  const { errors } = await parse(command, rest);
  const ctx = { ...session.context(), targetCommand: command, commandArgs: rest.join(" ") };
  return errors.length ? invalidUsage(session, undefined, { errors }, ctx) : undefined;
}

/** The failure for the mistakes that the parser found. */
export async function invalidUsage(
  session: Session,
  sources: Sources | undefined,
  { errors, overload = 0 }: { errors: UsageError[]; overload?: number },
  ctx: UsageContext,
): Promise<Failure> {
  const say = createSay(ctx.catalogue);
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
    return sources?.consulted ? !sources.interview.postponed.has(error.name!) : !sourcesOf(error).length;
  }

  function conceal(error: UsageError): UsageError {
    const { code, name = "", start, end } = error;
    const parameter = parameterOf(error);
    if (code === "unknownFlag") {
      const valueWasDue = errors.some((each) => each.code === "missingValue" && each.end === start - 1);
      return concealFlag(session, error, say, valueWasDue);
    }
    const late =
      code === "tooManyArguments" && ctx.targetCommand?.subcommand(String(error.params.value).split(" ")[0]!);
    if (late) {
      const params = { name: late.name, command: session.commandName };
      return reworded(error, "cliSubcommandTooLate", say, params);
    }
    // After a mistyped flag a secret is a surplus word.
    // A secret that starts with a dash may have been read as a short flag with its value attached.
    const attached =
      session.discreet && start > 0 && /[^\s=]/.test(ctx.commandArgs?.[start - 1] ?? "") && end > start;
    const secret = parameter
      ? attached || mayBeSecret(ctx.targetCommand!, parameter) || sources?.secrets.has(name)
      : session.discreet && code === "tooManyArguments";
    const typed = ctx.commandArgs?.slice(start, end) ?? "";
    return secret ? withoutSecrets(error, sources?.secrets.get(name) ?? [typed]) : error;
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
