import { splitText } from "../../index.js";
import { assert, assertFunction, assertOptions } from "../../shared/options.js";

/**
 * Splits text into parts that have at most `maxLength` UTF-16 units once escaped, and gives them escaped. No escape is
 * cut in two. Parts of white space alone, which platforms refuse, are left out.
 */
export function splitEscaped(
  text: string,
  options: { maxLength: number; escape?: ((text: string) => string) | undefined; codeFences?: boolean },
): string[] {
  const { maxLength, escape = String, codeFences = false } = options;
  assertFunction(escape, "splitEscaped()", "escape");
  const cut = (whole: string, room: number, fences: boolean): string[] =>
    splitText(whole, { maxLength: room, codeFences: fences }).flatMap((part) => {
      if (!part.trim()) return [];
      const escaped = escape(part);
      if (escaped.length <= maxLength) return [escaped];
      // Two units hold any one character.
      const less = Math.max(2, Math.floor((part.length * maxLength) / escaped.length));
      if (less < part.length) return cut(part, less, fences && less > 100);
      const characters = [...part];
      assert(characters.length > 1, "splitEscaped()", "maxLength is less than one escaped character");
      return characters.flatMap((character) => cut(character, 2, false));
    });
  return cut(text, maxLength, codeFences);
}

/**
 * Splits text into parts of at most `maxBytes` bytes of UTF-8, at spaces where it can, and never inside a character.
 * Parts of white space alone are left out.
 */
export function splitBytes(text: string, options: { maxBytes: number }): string[] {
  assertOptions(options, "splitBytes()", { maxBytes: "count" });
  const { maxBytes } = options;
  assert(maxBytes >= 8, "splitBytes()", "maxBytes must be at least 8");
  const encoder = new TextEncoder();
  const room = new Uint8Array(Math.min(maxBytes, text.length * 3));
  const parts: string[] = [];
  for (let rest = text; rest; rest = rest.slice(parts.at(-1)!.length)) {
    // `read` counts the UTF-16 units that fit. The two after them show whether a character goes on.
    const { read } = encoder.encodeInto(rest.slice(0, maxBytes), room);
    parts.push(read === rest.length ? rest : splitText(rest.slice(0, read + 2), { maxLength: read })[0]!);
  }
  return parts.filter((part) => part.trim());
}

/**
 * For a platform whose messages are one line: joins lines with a bar, for as long as the result `fits`. It drops
 * blank lines and cuts none, so split what it gives.
 *
 * @example joinLines("Top\nAda 90", (line) => line.length <= 500) // ["Top | Ada 90"]
 */
export function joinLines(text: string, fits: (line: string) => boolean): string[] {
  assertFunction(fits, "joinLines()", "fits");
  const messages: string[] = [];
  for (const each of text.split(/[\r\n]+/)) {
    const line = each.trim();
    if (!line) continue;
    const last = messages.at(-1);
    const joined = last && `${last}${last.endsWith(":") ? " " : " | "}${line}`;
    if (joined && fits(joined)) messages[messages.length - 1] = joined;
    else messages.push(line);
  }
  return messages;
}
