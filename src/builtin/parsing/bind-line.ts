// Sorts a line of text or argv into positional values and flags.
import type { Parameter } from "../model/parameter.js";
import { isLetterAt } from "../text/letters.js";
import { foldName, lookUp } from "../text/names.js";
import { isSpace } from "../text/spacing.js";
import type { Binding } from "./binding.js";
import type { Tokens } from "./reader.js";

/** Where the flag name that starts at `from` ends. */
function nameEnd({ grammar: { delimiter } }: Binding, tokens: Tokens, from: number): number {
  const { text, presplit } = tokens;
  for (const limit = tokens.limit(); from < limit; from++) {
    const separates = isSpace(text.charCodeAt(from)) || (delimiter && text.startsWith(delimiter, from));
    if (text[from] === "=" || (separates && !presplit)) break;
  }
  return from;
}

/** The boolean flag that a name such as `no-silent` switches off. */
function negated({ signature }: Binding, name: string): Parameter | undefined {
  const flag = /^no-/i.test(name) ? lookUp(signature.flagsByName, name.slice(3)) : undefined;
  return flag?.kind === "boolean" ? flag : undefined;
}

/** Most values start with something that no flag can start with. */
function mayStartFlag({ grammar }: Binding, { text, position }: Tokens): boolean {
  const first = text[position];
  return grammar.flagPrefix !== undefined || first === "-" || first === "—" || first === "–";
}

/** Where the name starts if a flag stands at the position; otherwise 0. */
function flagNameAt(binding: Binding, tokens: Tokens): number {
  const { text, position } = tokens;
  const { flagPrefix } = binding.grammar;
  const first = text[position];
  let from = position + 1;
  if (flagPrefix) {
    if (!text.startsWith(flagPrefix, position)) return 0;
    from = position + flagPrefix.length;
  } else if (first === "-") {
    if (text[from] === "-") from++;
  } else if (first === "—" || first === "–") {
    // Phones turn "--" into a long dash, but people also write long dashes, so only a declared flag counts.
    const name = text.slice(from, nameEnd(binding, tokens, from));
    return (lookUp(binding.signature.flagsByName, name) ?? negated(binding, name)) ? from : 0;
  } else return 0;
  // A shell word such as "--json is broken" is a sentence.
  if (tokens.presplit && /\s/.test(text.slice(from, nameEnd(binding, tokens, from)))) return 0;
  return isLetterAt(text, from) ? from : 0;
}

function atTerminator(binding: Binding, tokens: Tokens): boolean {
  const { text, position } = tokens;
  if (text[position] !== "-" || text[position + 1] !== "-") return false;
  return (
    !binding.grammar.flagPrefix &&
    nameEnd(binding, tokens, position) === position + 2 &&
    text[position + 2] !== "="
  );
}

/** Gives a flag its value; the position is just after the flag's name. */
function bindFlagValue(binding: Binding, tokens: Tokens, flag: Parameter, start: number): void {
  const end = tokens.position;
  if (tokens.text[end] === "=") tokens.position++;
  else if (flag.kind === "boolean") return binding.give(flag, true, start, end);
  else {
    const more = tokens.next();
    if (!more) binding.expecting = flag;
    if (!more || (!flag.rest && (flagNameAt(binding, tokens) || atTerminator(binding, tokens)))) {
      return binding.report("missingValue", flag, { value: "", start, end });
    }
  }
  const from = tokens.position;
  if (flag.rest) binding.flagsOpen = false;
  binding.give(flag, flag.rest ? tokens.rest() : tokens.value(), from, tokens.position);
}

/** The flags of a cluster such as `-sv`, in which only the last may take a value. */
function clusterOf({ signature }: Binding, letters: string): Parameter[] | undefined {
  const flags: Parameter[] = [];
  for (const letter of letters) {
    const flag = signature.flagsByName.get(letter) ?? signature.flagsByName.get(foldName(letter));
    if (!flag || (flags.length && flags.at(-1)!.kind !== "boolean")) return undefined;
    flags.push(flag);
  }
  return flags;
}

function bindFlag(binding: Binding, tokens: Tokens, from: number): void {
  const { text, position: start } = tokens;
  const end = (tokens.position = nameEnd(binding, tokens, from));
  const name = text.slice(from, end);
  const flag = lookUp(binding.signature.flagsByName, name);
  if (flag) return bindFlagValue(binding, tokens, flag, start);

  const valued = text[end] === "=";
  const off = valued ? undefined : negated(binding, name);
  if (off) return binding.give(off, false, start, end);

  const cluster = from === start + 1 && !binding.grammar.flagPrefix ? clusterOf(binding, name) : undefined;
  if (cluster) {
    const last = cluster.pop()!;
    for (const each of cluster) binding.give(each, true, start, end);
    return bindFlagValue(binding, tokens, last, start);
  }
  if (valued) tokens.position++;
  const whole = valued ? `${name}=${tokens.value()}` : name;
  binding.unknownFlag(whole, text.slice(start, end), start, tokens.position);
}

/** Reads the whole line into `binding`. With `readsFlags` false, dashes are text. */
export function bindLine(binding: Binding, tokens: Tokens, readsFlags: boolean): void {
  const { args } = binding.signature;
  let index = 0;
  let surplusStart = -1;
  let surplusEnd = 0;
  binding.flagsOpen = readsFlags;

  while (tokens.next()) {
    const start = tokens.position;
    if (binding.flagsOpen && mayStartFlag(binding, tokens)) {
      const from = flagNameAt(binding, tokens);
      if (from) {
        bindFlag(binding, tokens, from);
        continue;
      }
      if (atTerminator(binding, tokens)) {
        tokens.position += 2;
        binding.flagsOpen = false;
        continue;
      }
    }
    const parameter = args[index];
    if (parameter) {
      if (parameter.rest) binding.flagsOpen = false;
      else if (!parameter.variadic) index++;
      binding.give(parameter, parameter.rest ? tokens.rest() : tokens.value(), start, tokens.position);
    } else if (binding.collects) binding.unknowns.push({ arg: tokens.value() });
    else {
      tokens.value();
      if (surplusStart < 0) surplusStart = start;
      surplusEnd = tokens.position;
    }
  }

  binding.expecting ??= args[index];
  if (surplusStart >= 0) {
    const value = tokens.text.slice(surplusStart, surplusEnd);
    binding.report("tooManyArguments", undefined, { value, start: surplusStart, end: surplusEnd });
  }
}
