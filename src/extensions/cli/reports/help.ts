import { formatHelp, visibleCommands, type Catalogue, type Parameter } from "../../../index.js";
import { parametersOf } from "../../../shared/command-tree.js";
import { globalsFor, looksLikeFlag } from "../argv/global-flags.js";
import { otherSources, shownName, withDashes } from "../argv/parameters.js";
import { concealingNames, isSecret } from "../argv/secrets.js";
import { widthOf } from "../output/width.js";
import { soleCommand } from "../program.js";
import type { Session } from "../session.js";

function section(title: string, rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([term]) => widthOf(term)));
  const lines = rows.map(([term, text]) => `  ${term}${" ".repeat(width - widthOf(term))}  ${text}`);
  return rows.length ? [title, ...lines].join("\n") : "";
}

function globalRow({ name, kind, typeName, aliases = [] }: Parameter, { say }: Session): [string, string] {
  const value = kind === "boolean" ? "" : ` <${typeName ?? "file"}>`;
  return [
    [...aliases, name].map(withDashes).join(", ") + value,
    say(`cli${name[0]!.toUpperCase()}${name.slice(1)}Flag`),
  ];
}

/** The page of the command that the line names; or, if there is none that the user may see, the refusal. */
export async function helpPage(session: Session): Promise<{ text: string; found: boolean }> {
  const { program, line, configPath, say } = session;
  const { name, version, description, commands } = program;
  const { command, rest } = line;
  const secrets = parametersOf(command).filter(isSecret);
  const helpDefault: Catalogue[string] = (params) =>
    secrets.some((each) => String(each.default) === params.value) ? "" : say("helpDefault", params);
  const own = program.context.catalogue;
  const catalogue = { ...(session.discreet ? concealingNames(own) : own), helpDefault };
  const ctx = { ...session.context(), monospace: true, catalogue };
  const mistyped = command?.runnable ? [] : rest.slice(0, 1).filter((word) => !looksLikeFlag(word));
  const body = await formatHelp(commands, [...(command?.path ?? []), ...mistyped], ctx);
  const lineage = command?.lineage ?? [];
  if (mistyped.length || (await visibleCommands(lineage, ctx)).length < lineage.length) {
    return { text: body, found: false };
  }

  const top = command === soleCommand(program);
  const about = description === command?.description ? "" : description;
  const sources = parametersOf(command).map(
    (parameter) => [shownName(parameter), otherSources(parameter, configPath, say).join(", ")] as const,
  );
  const globals = globalsFor(program, command).filter(
    (flag) => top || !["version", "completion"].includes(flag.name),
  );
  const parts = [
    top && [version && `${name} ${version}`, about].filter(Boolean).join("\n"),
    !command && say("usage", { usage: say("cliUsage", { name }) }),
    // A blank line goes before each heading.
    body.replace(/\n(?=\S.*\n {2})/g, "\n\n"),
    section(say("cliSources"), [...new Map(sources.filter(([, text]) => text))]),
    section(
      say("cliGlobalFlags"),
      globals.map((flag) => globalRow(flag, session)),
    ),
  ];
  return { text: parts.filter(Boolean).join("\n\n"), found: true };
}
