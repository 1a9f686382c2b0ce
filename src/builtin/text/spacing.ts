/** The UTF-16 unit at `index`, or -1 outside the text. */
export function codeAt(text: string, index: number): number {
  return index >= 0 && index < text.length ? text.charCodeAt(index) : -1;
}

/** Whether a UTF-16 unit is Unicode white space. */
export function isSpace(code: number): boolean {
  return code <= 32 ? code === 32 || (code >= 9 && code <= 13) : code >= 0x85 && isWideSpace(code);
}

function isWideSpace(code: number): boolean {
  if (code < 0x2000) return code === 0x85 || code === 0xa0 || code === 0x1680;
  return (
    code <= 0x200a ||
    code === 0x2028 ||
    code === 0x2029 ||
    code === 0x202f ||
    code === 0x205f ||
    code === 0x3000
  );
}

/** Invisible characters that clients add. Joiners and variation selectors are left out: emoji need them. */
const PADDING =
  "\u061c\u115f\u1160\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\u2800\u3164\uffa0\u034f\u00ad\u180e\u200b\u200e\u200f\u2060\u2061\u2062\u2063\u2064\ufeff";
const TAG_PADDING = "\u{e0000}";

function isPadding(code: number): boolean {
  return isSpace(code) || (code > 0x7f && PADDING.includes(String.fromCharCode(code)));
}

/** The first position at or after `from` that is neither white space nor invisible padding. */
export function skipPadding(text: string, from: number): number {
  while (from < text.length) {
    const code = text.charCodeAt(from);
    if (isPadding(code)) from++;
    else if (code === 0xdb40 && text.startsWith(TAG_PADDING, from)) from += 2;
    else break;
  }
  return from;
}

/** Where the white space and invisible padding at the end of `text` begin. */
export function paddingStart(text: string): number {
  let end = text.length;
  while (end > 0) {
    const code = text.charCodeAt(end - 1);
    if (isPadding(code)) end--;
    else if (code === 0xdc00 && text.endsWith(TAG_PADDING, end)) end -= 2;
    else break;
  }
  return end;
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
