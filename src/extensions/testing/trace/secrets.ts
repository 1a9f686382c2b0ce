// Learns a run's secrets as it goes, and takes them out of what was recorded before they were known, too.
import type { Command, CommandSource } from "../../../index.js";
import {
  isEverydayValue,
  isPlainText,
  isSecretField,
  isSecretParameter,
  SECRET_FORM,
} from "./secret-signs.js";
import { peek } from "./snapshot.js";
import type { Fields, Snapshot } from "./trace.js";

const HIDDEN = "[hidden]";
const MAX_TEXT = 500;
/** A shorter value is hidden where it stands, but is not looked for in other texts, which it would garble. */
const MIN_SOUGHT = 4;
const MAX_SECRETS = 200;

const LINE_PARTS = ["input", "commandArgs"];
/** The fields and details that hold a line's values in another form than the line itself. */
const PARSED = ["argv", "options", "unknowns", "errors"];

/** The command that one of a line's first words names, and where its names end. Any prefix will do, or none. */
function commandIn(line: string, registry: CommandSource): { command: Command; end: number } | undefined {
  const words = [...line.slice(0, 1000).matchAll(/[\p{L}\p{M}\p{N}_][\p{L}\p{M}\p{N}_-]*/gu)];
  let at = words.slice(0, 3).findIndex(([word]) => registry.get(word));
  if (at < 0) return undefined;
  let command = registry.get(words[at]![0])!;
  for (let child; (child = command.subcommand(words[at + 1]?.[0] ?? "")); at++) command = child;
  return { command, end: words[at]!.index + words[at]![0].length };
}

/** What one run has to hide. */
export class Secrets {
  readonly #values = new Set<string>();
  /** The command's secret arguments and flags. */
  readonly #names = new Set<string>();
  /** All of its arguments and flags. */
  readonly #parameters = new Set<string>();
  readonly #line: string;
  /** The part of the line after the command's names. */
  #tail: string;
  #parsed = false;

  constructor(input: unknown, registries: readonly CommandSource[]) {
    const line = peek(input, "input");
    this.#line = typeof line === "string" ? line : "";
    this.#tail = this.#line.trim();
    // A run may stop before it has found its command.
    for (const { command, end } of registries.flatMap((each) => commandIn(this.#line, each) ?? [])) {
      const tail = this.#line.slice(end).trim();
      if (this.#learnCommand(command, tail)) this.#tail = tail;
    }
    for (const [name, value = ""] of Object.entries(process.env))
      if (value.length >= 8 && isSecretField(name, value)) this.#learn("", value, true);
  }

  /** Looks at a context and at its snapshot. */
  learn(context: unknown, fields: Fields): void {
    const command = peek(context, "targetCommand");
    if (peek(command, "lineage") && peek(command, "signatures"))
      this.#learnCommand(command as Command, fields.commandArgs, fields.args);
    if (this.#names.size && "args" in fields) this.#parsed = true;
    this.#learn("", fields, false);
  }

  /** The line that started the run, as it may be shown. */
  get line(): string {
    const tail = this.#names.size ? this.#tail : "";
    const line = tail ? this.#line.slice(0, this.#line.lastIndexOf(tail)) + HIDDEN : this.#line;
    return line.replace(SECRET_FORM, HIDDEN);
  }

  text(whole: string, max = MAX_TEXT): string {
    const sought = this.#sought();
    // A secret that starts before the cut is found whole, and what the margin's own end cuts in two is dropped.
    const margin = Math.max(MAX_TEXT, sought[0]?.length ?? 0);
    let text = whole.slice(0, max + margin);
    for (const secret of sought) text = text.replaceAll(secret, HIDDEN);
    text = text.replace(SECRET_FORM, HIDDEN);
    const end = whole.length > max + margin ? Math.max(0, Math.min(max, text.length - margin)) : max;
    return text.length > end ? `${text.slice(0, end)}…` : text;
  }

  fields(fields: Fields): Fields {
    return Object.fromEntries(
      Object.entries(fields).map(([name, value]) => [this.text(name), this.value(name, value)]),
    );
  }

  value(name: string, value: Snapshot): Snapshot {
    if (this.#isSecret(name, value)) return HIDDEN;
    if (this.#names.size && PARSED.includes(name) && JSON.stringify(value) !== "[]") return HIDDEN;
    if (this.#names.size && LINE_PARTS.includes(name)) return this.#partOfLine(value);
    if (typeof value === "string") return this.text(value);
    if (Array.isArray(value)) return value.map((item) => this.value("", item));
    return typeof value === "object" && value ? this.fields(value) : value;
  }

  /** A stage may have rewritten the line, or put that of a stored call in its place. */
  #partOfLine(value: Snapshot): Snapshot {
    const line = this.#line.trimEnd();
    if (typeof value !== "string" || !line.endsWith(value.trimEnd())) return HIDDEN;
    if (!value || !this.#tail) return this.text(value);
    return this.text(value.trimEnd().slice(0, -this.#tail.length)) + HIDDEN;
  }

  #isSecret(name: string, value: Snapshot): boolean {
    if (this.#names.has(name)) return value !== "[undefined]";
    return isSecretField(name, value) && !(this.#parameters.has(name) && isEverydayValue(name, value));
  }

  /** The longest first, so that one inside another leaves nothing of that. */
  #sought(): string[] {
    // Until the line is parsed, any of its words may be the password.
    const words = this.#parsed ? [] : this.#tail.split(/[\s"'=]+/, MAX_SECRETS);
    const typed = this.#names.size ? [this.#tail, ...words] : [];
    return [...this.#values, ...typed]
      .filter(({ length }) => length >= MIN_SOUGHT)
      .sort((a, b) => b.length - a.length);
  }

  /** `typed` is the text after a command's name, and `args` has the values, which may also come from an answer. */
  #learnCommand({ signatures, path }: Command, typed: Snapshot | undefined, args?: Snapshot): boolean {
    const parameters = signatures.flatMap((each) => each.parameters);
    for (const { name } of parameters) this.#parameters.add(name);
    const isPlain = typeof typed !== "string" || isPlainText(typed.replace(path.slice(1).join(" "), ""));
    const hasSecret = (name: string): boolean =>
      this.#isSecret(name, (peek(args, name) ?? "[undefined]") as Snapshot);
    const secret = parameters.filter((each) => isSecretParameter(each, isPlain && !hasSecret(each.name)));
    for (const { name } of secret) this.#names.add(name);
    return secret.length > 0;
  }

  #learn(name: string, value: Snapshot, within: boolean): void {
    const isSecret = within || this.#isSecret(name, value);
    if (typeof value === "object" && value) {
      for (const [key, item] of Object.entries(value)) this.#learn(key, item, isSecret);
    } else if (isSecret && this.#values.size < MAX_SECRETS && (typeof value === "string" || !within)) {
      if (!/^\[(?:undefined|Function|Getter|Object)\]$/.test(String(value))) this.#values.add(String(value));
    }
  }
}

/** For a text that belongs to no run. */
export const withoutSecrets = (text: string): string => new Secrets(undefined, []).text(text, 4 * MAX_TEXT);
