import { assert, assertCount, assertOptions } from "../../shared/options.js";
import { graphemes } from "../text/graphemes.js";

/** An open code block: its backticks, and the line that opens it again. */
interface Block {
  readonly fence: string;
  readonly head: string;
}

const FENCE = /(?<!`)(`{3,8})(?!`)(?:([\w+#.-]{0,20})\r?\n)?/g;
/** The longest text that `FENCE` matches, and the longest that closes a block. */
const MAX_HEAD = 30;
const MAX_TAIL = 9;

/** Where to cut so that at most `room` units come first: after a line, after a word, or between characters. */
function cutPoint(text: string, room: number): number {
  let [line, word, character] = [0, 0, 0];
  for (const grapheme of graphemes(text.slice(0, room + 2))) {
    if (character + grapheme.length > room) break;
    character += grapheme.length;
    if (grapheme.endsWith("\n")) line = character;
    if (/^\s+$/.test(grapheme)) word = character;
  }
  const cut = [line, word].find((each) => each > room / 2) ?? character;
  // One character that is longer than a whole part can only be cut between its code points.
  return cut || (text.codePointAt(room - 1)! > 0xffff ? room - 1 : room);
}

/** Moves a cut off any fence, and finds the block that is open there. */
function followFences(text: string, cut: number, open: Block | undefined): [number, Block | undefined] {
  for (const { 0: marker, 1: fence = "", 2: language = "", index } of text
    .slice(0, cut + MAX_HEAD)
    .matchAll(FENCE)) {
    if (index > cut) break;
    if (open && fence.length < open.fence.length) continue;
    // A closing fence goes with its block, in the room kept for one; an opening fence goes with its code.
    if (open) [cut, open] = [Math.max(cut, index + fence.length), undefined];
    else if (index > 0 && index + marker.length >= cut) return [index, undefined];
    else [cut, open] = [Math.max(cut, index + marker.length), { fence, head: `${fence}${language}\n` }];
  }
  return [cut, open];
}

/**
 * Splits a reply into parts of at most `maxLength` UTF-16 units, at line ends or spaces where it can, and never
 * inside an emoji. Joined, the parts are the text. With `codeFences`, a code block that is cut is also closed at
 * the end of one part and opened again in the next.
 */
export function splitText(
  text: string,
  options: { maxLength: number; codeFences?: boolean | undefined },
): string[] {
  assertOptions(options, "splitText()", { maxLength: "any", codeFences: "any" });
  const { maxLength, codeFences } = options;
  assertCount(maxLength, "splitText()", "maxLength");
  const least = codeFences ? 80 : 2;
  assert(maxLength >= least, "splitText()", `maxLength must be at least ${least}`);

  const parts: string[] = [];
  let open: Block | undefined;
  for (let rest = text; rest;) {
    const head = open?.head ?? "";
    if (head.length + rest.length <= maxLength) return [...parts, head + rest];
    const fenced = codeFences && (open ?? rest.slice(0, maxLength + 2).includes("```"));
    let cut = cutPoint(rest, maxLength - head.length - (fenced ? MAX_TAIL : 0));
    if (fenced) [cut, open] = followFences(rest, cut, open);
    const body = rest.slice(0, cut);
    parts.push(head + body + (open ? `${body.endsWith("\n") ? "" : "\n"}${open.fence}` : ""));
    rest = rest.slice(cut);
  }
  return parts;
}
