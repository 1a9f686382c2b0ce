import type { ToolAnnotations } from "@modelcontextprotocol/server";
import type { Command } from "../../index.js";
import { assert, assertOptions } from "../../shared/options.js";

/** The part of a command's `meta` that this adapter reads. Subcommands do not inherit it. */
export interface McpMeta {
  mcp?: {
    /** The command changes nothing, so a host may call it without asking. */
    readOnlyHint?: boolean;
    /** It may delete or overwrite something, as `confirm` implies. `false` says that it only adds. */
    destructiveHint?: boolean;
  };
}

/** The hints that a command declares or implies, if there are any. Throws if they contradict each other. */
export function hintsOf({ meta, path, lineage, runnable }: Command): ToolAnnotations | undefined {
  const owner = `Command "${path.join(" ")}", meta.mcp`;
  // Whatever else is in `meta` is the user's own.
  const { readOnlyHint, destructiveHint } = (meta as McpMeta | undefined)?.mcp ?? {};
  assertOptions({ readOnlyHint, destructiveHint }, owner, {
    readOnlyHint: "boolean",
    destructiveHint: "boolean",
  });
  const isDeclared = readOnlyHint !== undefined || destructiveHint !== undefined;
  assert(runnable || !isDeclared, owner, "a group is no tool; put the hints on each of its subcommands");
  assert(
    !(readOnlyHint && destructiveHint),
    owner,
    "it cannot be both read-only and destructive; remove one hint",
  );

  const confirming = lineage.find(({ confirm }) => confirm !== undefined);
  if (!confirming) return isDeclared ? { readOnlyHint, destructiveHint } : undefined;
  assert(
    !readOnlyHint && destructiveHint !== false,
    owner,
    `the confirm of "${confirming.path.join(" ")}" makes it destructive; remove ${readOnlyHint ? "readOnlyHint" : "destructiveHint"} or that confirm`,
  );
  return { readOnlyHint: false, destructiveHint: true };
}
