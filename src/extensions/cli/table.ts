import { printable } from "../../index.js";
import { toJson } from "./json.js";
import { truncate, widthOf } from "./output/width.js";

const GAP = "  ";
/** A column is not squeezed below this; a line that still does not fit is cut at its end. */
const MIN_WIDTH = 4;

function cellText(value: unknown): string {
  if (value == null) return "";
  if (Array.isArray(value)) return value.map(cellText).join(", ");
  if (typeof value !== "object") return String(value);
  const json: unknown = JSON.parse(toJson(value));
  // A date or a URL is a string in JSON.
  return typeof json === "string" ? json : toJson(json);
}

/** Narrows the widest columns until all fit. */
function fit(widths: readonly number[], room: number): number[] {
  const capped = (cap: number): number[] => widths.map((width) => Math.min(width, cap));
  const spare = (cap: number): number => capped(cap).reduce((left, width) => left - width, room);
  let cap = room;
  while (cap > MIN_WIDTH && spare(cap) < 0) cap--;
  return capped(Math.max(cap, MIN_WIDTH));
}

/** A heading line and a line for each row, at most `maxWidth` columns wide if that is given. */
export function formatTable(
  rows: readonly object[],
  columns: readonly string[] | undefined,
  maxWidth: number | undefined,
): string[] {
  const keys = columns ?? [...new Set(rows.flatMap((row) => Object.keys(row)))];
  if (!rows.length || !keys.length) return [];
  const valueOf = (row: object, key: string): unknown =>
    Object.hasOwn(row, key) || !(key in Object.prototype) ? (row as Record<string, unknown>)[key] : undefined;
  const values = rows.map((row) => keys.map((key) => valueOf(row, key)));
  const numeric = keys.map((_, column) => values.every((row) => typeof (row[column] ?? 0) === "number"));
  const lines = [keys, ...values].map((row) =>
    row.map((value) => printable(cellText(value), { singleLine: true })),
  );

  const natural = keys.map((_, column) =>
    lines.reduce((most, line) => Math.max(most, widthOf(line[column]!)), 0),
  );
  const widths = maxWidth ? fit(natural, maxWidth - GAP.length * (keys.length - 1)) : natural;
  return lines.map((line) => {
    const cells = line.map((whole, column) => {
      const width = widths[column]!;
      const text = width < natural[column]! ? truncate(whole, width) : whole;
      const padding = " ".repeat(Math.max(0, width - widthOf(text)));
      return numeric[column] ? padding + text : text + padding;
    });
    const text = cells.join(GAP).trimEnd();
    return maxWidth ? truncate(text, maxWidth) : text;
  });
}
