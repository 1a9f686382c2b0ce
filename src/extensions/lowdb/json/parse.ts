// JSON.parse does not always say where a text is damaged. It also silently loses the digits of a long integer, and
// the first of two equal keys. The next write would make that loss final, so the text is checked first.
import { printable } from "../../../index.js";
import { MAX_DEPTH } from "./value.js";

const SPACE = /[ \t\r\n]*/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const WORD = /true|false|null/y;
// eslint-disable-next-line no-control-regex -- JSON forbids these in a string
const PLAIN_TEXT = /[^"\\\x00-\x1f]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

const shorten = (text: string): string =>
  printable(text.length > 40 ? `${text.slice(0, 40)}…` : text, { singleLine: true });

/** Whether the number would be written back as a different one. Fractions pass, since they are approximate anyway. */
function isAltered(token: string): boolean {
  const number = Number(token);
  if (!Number.isFinite(number)) return true;
  if (Math.abs(number) <= Number.MAX_SAFE_INTEGER || !/^-?\d+$/.test(token)) return false;
  const [whole = "", exponent] = number.toExponential().replace(/[-.]/g, "").split("e");
  return whole.padEnd(Number(exponent) + 1, "0") !== token.replace("-", "");
}

/** Parses JSON without loss, or throws an error that names the line and the column. */
export function parseJson(text: string): unknown {
  let at = 0;

  function refuse(problem: string, position: number): never {
    const lines = text.slice(0, position).split("\n");
    throw new SyntaxError(`line ${lines.length}, column ${lines.at(-1)!.length + 1}: ${problem}`);
  }

  function expected(what: string): never {
    const point = text.codePointAt(at);
    if (point === undefined) refuse(`expected ${what}, but the file ends`, at);
    const code = `U+${point.toString(16).toUpperCase().padStart(4, "0")}`;
    const character = String.fromCodePoint(point);
    refuse(`expected ${what}, but found ${/[\p{C}\p{Z}]/u.test(character) ? code : character}`, at);
  }

  function skip(pattern: RegExp): boolean {
    pattern.lastIndex = at;
    if (!pattern.test(text)) return false;
    at = pattern.lastIndex;
    return true;
  }

  function eat(mark: string): boolean {
    skip(SPACE);
    return text[at] === mark && ++at > 0;
  }

  function restOfString(): void {
    do skip(PLAIN_TEXT);
    while (skip(ESCAPE));
    if (text[at] === "\\") refuse("this is no escape; write a backslash as \\\\", at);
    if (text[at] !== '"') expected("the closing quote");
    at++;
  }

  function key(seen: Set<string>): void {
    if (!eat('"')) expected("a key in double quotes");
    const start = at - 1;
    restOfString();
    const quoted = text.slice(start, at);
    const name = quoted.includes("\\") ? (JSON.parse(quoted) as string) : quoted.slice(1, -1);
    if (seen.has(name)) refuse(`the key ${shorten(quoted)} is there twice; remove one`, start);
    seen.add(name);
    if (!eat(":")) expected("a colon");
  }

  function value(depth: number): void {
    if (eat('"')) return restOfString();
    const start = at;
    const close = eat("{") ? "}" : eat("[") ? "]" : undefined;
    if (close) {
      if (depth > MAX_DEPTH) refuse(`the data is over ${MAX_DEPTH} levels deep`, start);
      if (eat(close)) return;
      const seen = close === "}" && new Set<string>();
      do {
        if (seen) key(seen);
        value(depth + 1);
      } while (eat(","));
      if (!eat(close)) expected(`a comma or ${close}`);
    } else if (skip(NUMBER)) {
      const token = text.slice(start, at);
      if (isAltered(token))
        refuse(`${shorten(token)} is too large to be kept exactly; put it in quotes`, start);
    } else if (!skip(WORD)) expected("a value");
  }

  value(1);
  skip(SPACE);
  if (at < text.length) expected("the end of the file");
  return JSON.parse(text);
}
