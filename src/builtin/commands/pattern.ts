import { assert } from "../../shared/options.js";
import type { Command } from "../model/command.js";
import type { Signature } from "../model/parameter.js";
import { trimPadding } from "../text/spacing.js";

type Captures = (string | undefined)[];

interface Matcher {
  /** One entry a capture: its name, if it has one. */
  readonly names: readonly (string | undefined)[];
  readonly match: (line: string) => Captures | undefined;
}

/**
 * A glob is cut at its stars into pieces of fixed length, and each piece takes the first place where it fits.
 * No choice is ever undone, so the time is at most the length of the line times that of the glob.
 */
export function globMatcher(glob: string): Matcher {
  const sources = [""];
  const names: undefined[] = [];
  for (const [token, escaped] of glob.matchAll(/\\([*?\\])|./gsu)) {
    if (token === "*" || token === "?") names.push(undefined);
    const literal = token === " " ? "\\s" : (escaped ?? token).replace(/[$()*+./?[\\\]^{|}]/, "\\$&");
    if (token === "*") sources.push("");
    else sources.push(sources.pop() + (token === "?" ? "(.)" : literal));
  }
  const pieces = sources.map(
    (source, index) =>
      new RegExp(index === sources.length - 1 ? `${source}$` : source, index ? "gisu" : "yisu"),
  );
  return {
    names,
    match(line) {
      const captures: Captures = [];
      let position = 0;
      for (const piece of pieces) {
        piece.lastIndex = position;
        const found = piece.exec(line);
        if (!found) return undefined;
        if (!piece.sticky) captures.push(line.slice(position, found.index));
        captures.push(...found.slice(1));
        position = found.index + found[0].length;
      }
      return captures;
    },
  };
}

function regExpMatcher({ source, flags }: RegExp): Matcher {
  // Without g and y a RegExp keeps no position from one line to the next.
  const plainFlags = flags.replace(/[gy]/g, "");
  const pattern = new RegExp(flags.includes("y") ? `^(?:${source})` : source, plainFlags);
  const empty = new RegExp(`${source}|`, plainFlags).exec("")!;
  const names = Object.keys(empty.groups ?? {});
  return {
    names: names.length ? names : empty.slice(1).map(() => undefined),
    match(line) {
      const found = pattern.exec(line);
      return found ? (found.groups ? Object.values(found.groups) : found.slice(1)) : undefined;
    },
  };
}

/** Ties a pattern's captures to a command's arguments: named groups by name, the others in order. */
export function toMatch(pattern: unknown, { args, parameters }: Signature, owner: string): Command["match"] {
  const isRegExp = Object.prototype.toString.call(pattern) === "[object RegExp]";
  assert(isRegExp || (typeof pattern === "string" && pattern), owner, "pattern must be a glob or a RegExp");
  const { names, match } = isRegExp ? regExpMatcher(pattern as RegExp) : globMatcher(pattern as string);
  const keys = names.map((name, index) => {
    const parameter = name ? parameters.find((each) => each.name === name) : args[index];
    assert(
      parameter,
      owner,
      `capture ${name ?? index + 1} of its pattern has no argument; declare one in args`,
    );
    return parameter.name;
  });
  const unmet = parameters.find(({ name, optional }) => !optional && !keys.includes(name));
  assert(!unmet, owner, `its pattern captures nothing for the required "${unmet?.name}"`);
  return (line) => {
    const captures = match(line);
    // An empty capture is an absent argument, so that defaults and "is missing" apply.
    return (
      captures &&
      Object.fromEntries(keys.map((key, index) => [key, trimPadding(captures[index] ?? "") || undefined]))
    );
  };
}
