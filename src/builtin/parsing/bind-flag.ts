// Recognises one flag in a line of text or argv, and gives it its value.
import { takesValue, type Parameter } from "../model/parameter.js";
import { isLetterAt } from "../text/letters.js";
import { foldName, lookUp } from "../text/names.js";
import { nearest } from "../text/nearest.js";
import { codeAt, isSpace } from "../text/spacing.js";
import { bindValue } from "./bind-value.js";
import type { Binding } from "./binding.js";
import type { Tokens } from "./tokens.js";

const EQUALS = 0x3d;
const HYPHEN = 0x2d;
const EN_DASH = 0x2013;
const EM_DASH = 0x2014;

/** Where the flag name that starts at `from` ends. */
function nameEnd({ grammar: { delimiter } }: Binding, tokens: Tokens, from: number): number {
  const { text, presplit } = tokens;
  for (const limit = tokens.limit(); from < limit; from++) {
    const code = text.charCodeAt(from);
    const separates = isSpace(code) || (delimiter && text.startsWith(delimiter, from));
    if (code === EQUALS || (separates && !presplit)) break;
  }
  return from;
}

/** The flag without a value that a name such as `no-silent` switches off. */
function negated({ signature }: Binding, name: string): Parameter | undefined {
  const flag = /^no-/i.test(name) ? lookUp(signature.flagsByName, name.slice(3)) : undefined;
  return flag && !takesValue(flag) ? flag : undefined;
}

/** A quick first test, since most values start with something that no flag can start with. */
export function mayStartFlag({ grammar }: Binding, { text, position }: Tokens): boolean {
  const first = text.charCodeAt(position);
  return grammar.flagPrefix !== undefined || first === HYPHEN || first === EN_DASH || first === EM_DASH;
}

/** Where the name starts if a flag stands at the position; otherwise 0. */
export function flagNameAt(binding: Binding, tokens: Tokens): number {
  const { text, position } = tokens;
  const { flagPrefix } = binding.grammar;
  const first = text.charCodeAt(position);
  let from = position + 1;
  if (flagPrefix) {
    if (!text.startsWith(flagPrefix, position)) return 0;
    from = position + flagPrefix.length;
  } else if (first === HYPHEN) {
    if (text[from] === "-") from++;
  } else if (first === EN_DASH || first === EM_DASH) {
    // Phones turn "--" into a long dash, but people also write long dashes, so only a declared flag counts.
    const name = text.slice(from, nameEnd(binding, tokens, from));
    return (lookUp(binding.signature.flagsByName, name) ?? negated(binding, name)) ? from : 0;
  } else return 0;
  // A shell word such as "--json is broken" is a sentence, but "-mtwo words" may have a value attached.
  if (tokens.presplit && /\s/.test(text.slice(from, nameEnd(binding, tokens, from)))) {
    const letter =
      from === position + 1 && !flagPrefix ? binding.signature.flagsByName.get(text.charAt(from)) : undefined;
    return letter && takesValue(letter) && binding.leniency.punctuation ? from : 0;
  }
  return isLetterAt(text, from) ? from : 0;
}

/** Whether `--`, which ends the flags, stands at the position. */
export function atTerminator(binding: Binding, tokens: Tokens): boolean {
  const { text, position } = tokens;
  if (text[position] !== "-" || text[position + 1] !== "-" || binding.grammar.flagPrefix) return false;
  return nameEnd(binding, tokens, position) === position + 2 && text[position + 2] !== "=";
}

/** Gives a flag its value; the position is just after the flag's name. */
function bindFlagValue(binding: Binding, tokens: Tokens, flag: Parameter, start: number): void {
  const end = tokens.position;
  if (codeAt(tokens.text, end) === EQUALS) {
    tokens.position++;
    return bindValue(binding, tokens, flag);
  }
  if (!takesValue(flag) || (flag.optionalValue && binding.leniency.bareFlags))
    return binding.switchOn(flag, start, end);
  const more = tokens.next();
  if (!more) binding.expecting = flag;
  const isValue = more && (flag.rest || !(flagNameAt(binding, tokens) || atTerminator(binding, tokens)));
  if (isValue) bindValue(binding, tokens, flag);
  else if (flag.optionalValue) binding.switchOn(flag, start, end);
  else binding.report("missingValue", flag, { value: "", start, end });
}

/** The flags of a cluster such as `-sv`. It ends at one that takes a value, as in `-vn5`; `length` is up to there. */
function clusterOf(binding: Binding, letters: string): { flags: Parameter[]; length: number } | undefined {
  const { flagsByName } = binding.signature;
  const flags: Parameter[] = [];
  let length = 0;
  for (const letter of letters) {
    const flag = flagsByName.get(letter) ?? flagsByName.get(foldName(letter));
    if (!flag) return undefined;
    flags.push(flag);
    length += letter.length;
    if (takesValue(flag)) break;
  }
  if (length < letters.length && isLetterAt(letters, length)) {
    // "-dry" is more likely a slip for --dry-run than -d with "ry", and in a sentence "-oh" is no flag at all.
    const longNames = [...flagsByName.keys()].filter((name) => name.length > 2);
    if (binding.inSentence || (letters.length > 2 && nearest(letters, longNames))) return undefined;
  }
  return { flags, length };
}

/** Reads the flag at the position, whose name starts at `from`. False if the command has no such flag. */
export function bindFlag(binding: Binding, tokens: Tokens, from: number): boolean {
  const { text, position: start } = tokens;
  const end = (tokens.position = nameEnd(binding, tokens, from));
  const name = text.slice(from, end);
  const flag = lookUp(binding.signature.flagsByName, name);
  if (flag) {
    bindFlagValue(binding, tokens, flag, start);
    return true;
  }

  // The name may be a negation such as `--no-silent`, or a cluster such as `-sv`.
  const valued = text[end] === "=";
  const off = valued ? undefined : negated(binding, name);
  if (off) {
    binding.give(off, off.counted ? 0 : false, start, end);
    return true;
  }

  const cluster = from === start + 1 && !binding.grammar.flagPrefix ? clusterOf(binding, name) : undefined;
  if (cluster) {
    const last = cluster.flags.pop()!;
    for (const each of cluster.flags) binding.switchOn(each, start, end);
    tokens.position = from + cluster.length;
    if (tokens.position < end) bindValue(binding, tokens, last);
    else bindFlagValue(binding, tokens, last, start);
    return true;
  }
  if (valued) tokens.position++;
  const whole = valued ? `${name}=${tokens.value()}` : name;
  binding.unknownFlag(whole, text.slice(start, end), start, tokens.position);
  return false;
}
