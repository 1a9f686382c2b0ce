// Shell completion. The scripts only pass the line to the program, which answers from the library's `complete`.
import { complete, printable, type CommandSource } from "../../../index.js";
import { offersForTab } from "../../../shared/tab.js";
import type { Program } from "../program.js";
import { globalsFor, readLine } from "./global-flags.js";
import { withDashes } from "./parameters.js";

/** The first word of a request from a script. The shell, the line up to the cursor and bash's word follow. */
export const COMPLETE = "--complete-line";

const quoted = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;

/** The script that a shell sources to complete the program's commands. */
export function completionScript(name: string, shell: "bash" | "zsh"): string {
  const handler = `_${name.replace(/[^a-z0-9]/gi, (mark) => `_${mark.charCodeAt(0).toString(16)}`)}_complete`;
  if (shell === "bash") {
    return `${handler}() {
  local word program=$1
  type "$program" >/dev/null 2>&1 || program=${quoted(name)}
  COMPREPLY=()
  while IFS= read -r word; do COMPREPLY+=("$word"); done <<< "$(
    "$program" ${COMPLETE} bash "\${COMP_LINE:0:COMP_POINT}" "$2" </dev/null 2>/dev/null
  )"
  [[ -n \${COMPREPLY[0]} ]] || COMPREPLY=()
}
complete -o default -F ${handler} ${quoted(name)}`;
  }
  return `#compdef ${name}
${handler}() {
  local program=\${(Q)words[1]}
  local -a found
  whence -- "$program" >/dev/null || program=${quoted(name)}
  found=(\${(f)"$("$program" ${COMPLETE} zsh "\${(j: :)words[1,CURRENT]}" </dev/null 2>/dev/null)"})
  if (( $#found )); then compadd -U -a found; else _files; fi
}
compdef ${handler} ${quoted(name)}
# Loaded from fpath, this file is itself the first call.
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then ${handler} "$@"; fi`;
}

/** Undoes a shell's quoting of an unfinished line. The last word is the one being typed. */
function shellWords(line: string): { words: string[]; quote: string } {
  const words: string[] = [];
  let word: string | undefined;
  let quote = "";
  for (let index = 0; index < line.length; index++) {
    const mark = line[index]!;
    const next = line[index + 1] ?? "";
    if (!quote && /[ \t\n]/.test(mark)) {
      if (word !== undefined) words.push(word);
      word = undefined;
      continue;
    }
    word ??= "";
    if (mark === "\\" && (!quote || (quote === '"' && /["$`\\]/.test(next)))) word += line[++index] ?? "";
    else if (mark === quote) quote = "";
    else if (!quote && (mark === '"' || mark === "'")) quote = mark;
    else word += mark;
  }
  return { words: [...words, word ?? ""], quote };
}

/** Bash inserts a suggestion as it is, so it is escaped for the quote that is open. */
function escapeForBash(text: string, quote: string): string {
  if (quote === "'") return text.replaceAll("'", "'\\''");
  if (quote) return text.replace(/["$`\\]/g, "\\$&").replaceAll("!", '"\\!"');
  return text.replace(/[ !"#$&'()*;<>?[\\\]^`{|}~]/g, "\\$&");
}

async function suggest(program: Program, before: string[], word: string, ctx: object): Promise<string[]> {
  const globals: CommandSource = { get: () => program.globals, list: () => [] };
  const { command, rest, errors } = await readLine(program, before);
  const available = globalsFor(program, command).map(({ name }) => withDashes(name));
  const last = before.at(-1) ?? "";
  if (available.includes(last) && errors.some(({ code }) => code === "missingValue")) {
    return complete(globals, ["global", last, word]);
  }
  const own = await complete(program.commands, [...(command?.path ?? []), ...rest, word], ctx);
  if (!word.startsWith("-") || rest.includes("--")) return own;
  const more = await complete(globals, ["global", word]);
  return [...own, ...more.filter((each) => available.includes(each.split("=")[0]!))];
}

/** The lines that answer a script's request. */
export async function completeLine(
  program: Program,
  request: readonly string[],
  ctx: object,
): Promise<string[]> {
  const [shell, line = "", replaced = ""] = request;
  const words = shellWords(line).words.slice(1);
  const found = await suggest(program, words.slice(0, -1), words.at(-1) ?? "", ctx);
  const safe = offersForTab(found, words.at(-1) ?? "").filter(
    (each) => printable(each, { singleLine: true }) === each,
  );
  if (shell !== "bash") return safe;
  // Bash replaces only what follows the last "=", ":" or opening quote.
  const kept = shellWords(line.slice(0, line.length - replaced.length));
  return safe.map((each) => escapeForBash(each.slice(kept.words.at(-1)!.length), kept.quote));
}
