// Completes a line without running the pipeline, whose stages may charge, write or wait.
import { complete, createRegistry, fail, runStage, type CommandSource, type Stage } from "../../../index.js";
import { builtInStage } from "../../testing/trace/outline.js";
import { withoutSecrets } from "../../testing/trace/secrets.js";
import type { Offers } from "../protocol.js";

/** Fields that are looked for, and that a run may lack too. */
const OPTIONAL = [
  "guild",
  "locale",
  "invocation",
  "getPermissions",
  "assumedPermissions",
  "targetCommand",
  "then",
];

/** A word, or a text in double quotes. The second group is that of a quote that is still open. */
const WORD = /["“„](.*?)["”“](?=\s|$)|["“„](.*)$|\S+/g;

/** The bot's own `getPermissions`, which its `Permissions` stage provides for a command that needs none. */
async function permissionsOf(pipeline: object): Promise<object | undefined> {
  const stage = builtInStage(pipeline, "Permissions") as Stage<object, unknown> | undefined;
  if (!stage) return undefined;
  const commandPath = createRegistry()
    .add({ name: "open", run() {} })
    .list();
  const { data } = await runStage(stage, { commandPath }, undefined);
  return { getPermissions: (data as { getPermissions?: unknown }).getPermissions };
}

/** `complete` takes the last word of a text, so a quote that is open goes to it as the last of a list. */
async function wordsFor(
  commands: CommandSource,
  text: string,
  words: RegExpExecArray[],
  ctx: object,
): Promise<string[]> {
  if (words.at(-1)?.[2] === undefined) return complete(commands, text, ctx);
  const values = words.map(([word, closed, open]) => closed ?? open ?? word);
  return (await complete(commands, values, ctx)).map((value) => `"${value.replaceAll('"', '\\"')}"`);
}

/** `origin` is the context that a run of the line would start with. `onError` gets what the bot's code throws. */
export async function offersFor(
  { pipeline, commands, prefix }: { pipeline: object; commands: CommandSource | undefined; prefix: string },
  line: string,
  origin: object,
  onError: (error: unknown) => void,
): Promise<Offers> {
  if (!commands || !line.startsWith(prefix)) return { words: [], from: line.length };
  const text = line.slice(prefix.length);
  const typed = [...text.matchAll(WORD)];
  const last = typed.at(-1);
  const from = last?.[2] === undefined ? line.search(/\S*$/) : prefix.length + last.index;

  const missed = new Set<string>();
  const fields = {
    ...origin,
    ...(await permissionsOf(pipeline)),
    input: line,
    prefix,
    reply: () => undefined,
  };
  const ctx = new Proxy(fields, {
    get(target, key) {
      if (typeof key === "string" && !(key in target) && !OPTIONAL.includes(key)) missed.add(`ctx.${key}`);
      return Reflect.get(target, key);
    },
  });
  const problems: string[] = [];
  const found = await wordsFor(commands, text, typed, ctx).catch((error: unknown) => {
    onError(error);
    problems.push(`Completion failed: ${withoutSecrets(fail(error).data.message)}.`);
    return [];
  });
  if (!found.length && missed.size)
    problems.push(
      `No stage runs for completion, so it lacks ${[...missed].join(", ")}. ` +
        "Add what it needs to the context option of startPlayground().",
    );
  const words = found.map((word) => line.slice(from, prefix.length) + word);
  return { words, from, ...(problems.length > 0 && { problem: problems.join(" ") }) };
}
