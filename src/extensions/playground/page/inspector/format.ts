import type { Message, Snapshot } from "../../protocol.js";

/** What the page calls each outcome. */
export const OUTCOMES = {
  success: "Done",
  cancelled: "Stopped",
  error: "Failed",
  running: "Running",
  waiting: "Waiting",
  asked: "Asked",
  answered: "Answered",
  refused: "Refused",
  skipped: "Not run",
};

/** The outcome of a line or a click. */
export const stateOf = ({ state, refused }: Message): keyof typeof OUTCOMES | undefined =>
  state && refused ? "refused" : state;

/** A list or a record that fits in this many characters stays on one line. */
const LINE_WIDTH = 56;

export function formatTime(ms: number): string {
  if (ms < 0.01) return "<0.01 ms";
  return ms >= 1000 ? `${(ms / 1000).toFixed(1)} s` : `${ms.toFixed(ms >= 10 ? 0 : 2)} ms`;
}

/** Much as it would be written in code. What stands for a value that was not copied has no quotes. */
export function formatValue(value: Snapshot): string {
  if (typeof value === "string" && /^\[[^\n"]+\]$/.test(value)) return value;
  if (typeof value !== "object" || !value) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const parts = Object.entries(value).map(([key, item]) => (isList ? "" : `${key}: `) + formatValue(item));
  const [open, close] = isList ? "[]" : "{}";
  const line = parts.join(", ");
  if (line.length <= LINE_WIDTH) return isList || !line ? `${open}${line}${close}` : `{ ${line} }`;
  return `${open}\n${parts.join(",\n").replace(/^/gm, "  ")}\n${close}`;
}
