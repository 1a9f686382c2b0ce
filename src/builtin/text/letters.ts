// ASCII is tried first throughout: compiling a RegExp with a Unicode class takes milliseconds, which a command-line
// program would pay at every start.

/** Whether a letter of any script stands at `index`. */
export function isLetterAt(text: string, index: number): boolean {
  const character = text.charAt(index);
  if (character > "\x7f") return /^\p{L}/u.test(text.slice(index, index + 2));
  return (character >= "a" && character <= "z") || (character >= "A" && character <= "Z");
}

/** Whether `name` is a letter followed by letters, digits, `_` or `-`. */
export function isIdentifier(name: string): boolean {
  return /^[a-z][\w-]*$/i.test(name) || /^\p{L}[\p{L}\p{M}\p{N}_-]*$/u.test(name);
}
