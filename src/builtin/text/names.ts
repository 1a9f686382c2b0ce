import { trimPadding } from "./spacing.js";

/** The form in which names are compared: no case, one Unicode normal form, no emoji presentation. */
export function foldName(name: string): string {
  if (/^[ -~]*$/.test(name)) return name.toLowerCase();
  // Going through upper case makes "ß" meet "ss". Normalising is quadratic in a run of combining marks, so a
  // text far longer than any name is left as it is.
  if (name.length > 1024) return name;
  return name
    .replace(/\ufe0e|\ufe0f/g, "")
    .normalize("NFKC")
    .toLowerCase()
    .toUpperCase()
    .toLowerCase()
    .normalize("NFKC");
}

/** Looks a typed name up in a map that is keyed by folded names. */
export function lookUp<Value>(byName: ReadonlyMap<string, Value>, name: string): Value | undefined {
  return byName.get(name) ?? byName.get(foldName(trimPadding(name)));
}
