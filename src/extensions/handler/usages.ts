// Reads the handler's way of declaring arguments. The engine does the parsing.
import { isRecord } from "../../shared/options.js";
import type { Usage, UsageParser, Usages } from "./contracts.js";

const NATIVE = ["text", "string", "number", "bool"];

/** A type with the marks of a part of `args`, such as "[number]", "n:number" or "text...". */
const MARKED = /^<.*>$|^\[.*\]$|^[^:]+:[^:]+$|\.{3}$/;

/** The registered types, by name. */
export type Parsers = ReadonlyMap<string, UsageParser>;

/** An argument with its chain of types followed to the end. */
export interface ResolvedUsage {
  /** Its own options over those of its types. */
  readonly opts: Usage & { name: string };
  /** The built-in type at the bottom. */
  readonly base: string;
  /** The argument and its types, the lowest first. */
  readonly chain: readonly UsageParser[];
}

/** Not yet a fault when a command is added, because its types may be registered after it. */
export class UnknownType extends TypeError {}

/** The parts of `args`, whichever form it has. */
export function toParts(args: Usages | undefined, owner: string): readonly (string | Usage)[] {
  if (typeof args === "string") return args.match(/[<[][^>\]]*[>\]]\S*|\S+/g) ?? [];
  if (Array.isArray(args)) return args;
  // Older handlers have `args: true` or a count. An object would declare arguments, which must not go unchecked.
  if (Object(args) !== args) return [];
  throw new TypeError(`${owner}: args must be a usage string or an array, such as ["who:text", "[number]"].`);
}

function readPart(part: string, parsers: Parsers, owner: string): Usage {
  const rest = part.trim().endsWith("...") || undefined;
  const text = part.trim().slice(0, rest ? -3 : undefined);
  const bracketed = /^<.*>$|^\[.*\]$/.test(text);
  const words = (bracketed ? text.slice(1, -1) : text).split(":").map((word) => word.trim());
  if (words.length > 2 || words.some((word) => !/^[^<>[\]]+$/.test(word))) {
    const fix = "write type, name:type, <name:type> or [name:type], with ... after it for the rest";
    throw new TypeError(`${owner}: cannot read "${part}" in args; ${fix}.`);
  }
  const [first = "", type] = words;
  const marks = { rest, optional: bracketed ? text.startsWith("[") : undefined };
  if (type) return { ...marks, name: first, type };
  // "<player>" is how prettyPrint writes a text argument, so it must read back as one.
  const isName = bracketed && !parsers.has(first) && !NATIVE.includes(first);
  return isName ? { ...marks, name: first, type: "text" } : { ...marks, type: first };
}

export function assertParser(parser: unknown, owner: string): asserts parser is UsageParser {
  const { type, name, parse } = (parser ?? {}) as UsageParser;
  const hasType = typeof (type ?? "") === "string" || isRecord(type);
  if (!isRecord(parser) || !hasType || typeof (name ?? "") !== "string") {
    throw new TypeError(`${owner}: expected an object such as { type: "number", name: "amount", min: 1 }.`);
  }
  if (parse && typeof parse !== "function") throw new TypeError(`${owner}: parse must be a function.`);
}

/** Whether parsing with this argument or type may call a function of the bot's. */
export function hasCode(usage: unknown): boolean {
  const seen = new Set<unknown>();
  for (let each = usage; isRecord(each) && !seen.has(each); each = each.type) {
    if (each.parse || typeof each.default === "function") return true;
    seen.add(each);
  }
  return false;
}

/** Follows `type` down from an argument. As in string-commands, it may be anything that `args` may list. */
function followTypes(
  usage: UsageParser,
  parsers: Parsers,
  owner: string,
): { chain: UsageParser[]; seen: string[]; base: string } {
  const chain = [usage];
  const seen: string[] = [];
  for (;;) {
    const type: unknown = chain[0]!.type ?? "text";
    if (typeof type !== "string") {
      assertParser(type, `${owner}, args`);
      if (chain.includes(type)) throw new TypeError(`${owner}: a type is built on itself.`);
      chain.unshift(type);
    } else if (!parsers.has(type) && MARKED.test(type)) {
      chain.unshift(readPart(type, parsers, owner));
    } else {
      // A type that replaces a built-in one may be built on it.
      const parser = seen.includes(type) ? undefined : parsers.get(type);
      if (!parser) return { chain, seen, base: type };
      seen.push(type);
      chain.unshift(parser);
    }
  }
}

export function resolveUsage(part: string | Usage, parsers: Parsers, owner: string): ResolvedUsage {
  const usage = typeof part === "string" ? readPart(part, parsers, owner) : part;
  assertParser(usage, `${owner}, args`);
  const { chain, seen, base } = followTypes(usage, parsers, owner);
  // string-commands has "native" for a parser that reads the text by itself.
  if (!NATIVE.includes(base) && base !== "native") {
    if (seen.includes(base)) {
      throw new TypeError(`${owner}: a type is built on itself: ${[...seen, base].join(" → ")}.`);
    }
    const known = [...new Set([...NATIVE, ...parsers.keys()])].join(", ");
    const fix = `use ${known}, or add it with registerUsage()`;
    throw new UnknownType(`${owner}: the type "${base}" in args is not known; ${fix}.`);
  }
  const options = chain.flatMap((each) => Object.entries(each)).filter(([, value]) => value !== undefined);
  const merged: UsageParser = Object.fromEntries(options);
  const type = seen[0] ?? base;
  return { opts: { ...merged, type, name: merged.name || type }, base, chain };
}
