import type { Read } from "../model/parameter.js";
import { Problem, wrongType } from "./problem.js";
import { resemblesFigure, toAscii } from "./scalars.js";

const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];
const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(?:ms|milliseconds?)$/i, 1],
  [/^(?:s|secs?|seconds?)$/i, SECOND],
  [/^(?:m|mins?|minutes?)$/i, MINUTE],
  [/^(?:h|hrs?|hours?)$/i, HOUR],
  [/^(?:d|days?)$/i, 86_400_000],
  [/^(?:w|weeks?)$/i, 604_800_000],
];

/** An amount with its unit. */
export interface DurationPart {
  readonly amount: number;
  /** In milliseconds. */
  readonly unit: number;
  readonly typedUnit: string;
}

/** The parts of a text such as "1h30m" or "2 hours and 5 minutes"; none unless it is all amounts with units. */
export function durationParts(typed: string): DurationPart[] | undefined {
  const text = toAscii(typed).trim();
  const pattern = /(\d+(?:\.\d+)?)\s*([a-z]+)(?:(?:,|,?\s+and)\s+(?=\d)|\s*)/iy;
  const parts: DurationPart[] = [];
  do {
    const [, amount, typedUnit = ""] = pattern.exec(text) ?? [];
    const unit = UNITS.find(([names]) => names.test(typedUnit))?.[1];
    if (!unit) return undefined;
    parts.push({ amount: Number(amount), unit, typedUnit });
  } while (pattern.lastIndex < text.length);
  return parts;
}

/** Many programs write months as "M". Only next to hours or seconds, as in "1H30M", is it surely minutes. */
function mayBeMonths({ typedUnit }: DurationPart, index: number, parts: readonly DurationPart[]): boolean {
  return typedUnit === "M" && parts[index - 1]?.unit !== HOUR && parts[index + 1]?.unit !== SECOND;
}

export const readDuration: Read = (given) => {
  if (typeof given !== "string" && typeof given !== "number") return wrongType(given);
  let ms = given;
  if (typeof ms === "string") {
    const parts = durationParts(ms);
    if (parts?.some(mayBeMonths)) return new Problem("notADuration", undefined, "minutesOrMonths");
    ms = Math.round(parts?.reduce((sum, { amount, unit }) => sum + amount * unit, 0) ?? NaN);
  }
  return ms >= 0 && ms <= Number.MAX_SAFE_INTEGER ? ms : new Problem("notADuration");
};

const SPAN_WORD = /^(?:(?:second|minute|hour|day|week|fortnight|month|year)s?|mins?|secs?|hrs?)$/i;

/** "1mo" and "d7", and the first word of "for 1h", "for a week" and "half an hour". */
export function resemblesDuration(word: string, following: string): boolean {
  if (resemblesFigure(word) || /^[smhdw]\d+$/i.test(word)) return true;
  const [next = "", afterNext = ""] = following.match(/[^\s,]+/g) ?? [];
  if (SPAN_WORD.test(next) || durationParts(next) || /^\d+(?:mo|y)/i.test(next)) return true;
  // "spamming every day" is a reason, and "spamming 2 days" may not be.
  const isAmount = resemblesFigure(next) || /^an?$/i.test(next) || /^(?:for|about)$/i.test(word);
  return (isAmount && SPAN_WORD.test(afterNext)) || durationParts(`${next} ${afterNext}`) !== undefined;
}
