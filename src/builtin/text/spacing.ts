/** Whether a UTF-16 unit is Unicode white space. NaN, as read past the end of a string, is not. */
export function isSpace(code: number): boolean {
  if (code <= 32) return code === 32 || (code >= 9 && code <= 13);
  return code >= 0x85 && /\p{White_Space}/u.test(String.fromCharCode(code));
}

/** Invisible characters that clients add. Joiners and variation selectors are left out: emoji need them. */
const PADDING = /[\p{White_Space}\u00ad\u180e\u200b\u200e\u200f\u2060-\u2064\ufeff]|\u034f/u;
const TAG_PADDING = "\u{e0000}";

function isPadding(text: string, index: number): boolean {
  const code = text.charCodeAt(index);
  return code < 0x85 ? isSpace(code) : PADDING.test(text.charAt(index));
}

/** The first position at or after `from` that is neither white space nor invisible padding. */
export function skipPadding(text: string, from: number): number {
  for (;;) {
    if (isPadding(text, from)) from++;
    else if (text.charCodeAt(from) === 0xdb40 && text.startsWith(TAG_PADDING, from)) from += 2;
    else return from;
  }
}

/** Where the white space and invisible padding at the end of `text` begin. */
export function paddingStart(text: string): number {
  for (let end = text.length; ;) {
    if (isPadding(text, end - 1)) end--;
    else if (text.charCodeAt(end - 1) === 0xdc00 && text.endsWith(TAG_PADDING, end)) end -= 2;
    else return end;
  }
}

/** `text` from `from` on, without white space and invisible padding at either end. */
export function trimPadding(text: string, from = 0): string {
  return text.slice(skipPadding(text, from), paddingStart(text));
}

/** Where the word that starts at `from` ends. */
export function wordEnd(text: string, from: number): number {
  while (from < text.length && !isSpace(text.charCodeAt(from))) from++;
  return from;
}
