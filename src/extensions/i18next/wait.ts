// Words a number of seconds with Intl, which has the units and plural forms of every language.

const UNITS = [
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
  ["second", 1],
] as const;

/** Gives a length of time, `wait` ("1 Stunde, 5 Minuten"), and a moment, `when` ("in 65 Minuten"). */
export type WordWait = (seconds: number) => { wait?: string; when: string };

/** The tag by which Intl knows a language. For one that it does not know, it would speak the machine's. */
function intlTag(language: string): string | undefined {
  try {
    return Intl.NumberFormat.supportedLocalesOf(language.replaceAll("_", "-"))[0];
  } catch {
    return undefined;
  }
}

/** For a language that Intl does not know, `when` is English and `wait` is left out, so that "1h 5m" stays. */
export function createWordWait(language: string): WordWait {
  const tag = intlTag(language);
  const relative = new Intl.RelativeTimeFormat(tag ?? "en");
  const list = new Intl.ListFormat(tag, { type: "unit", style: "long" });
  const formats = UNITS.map(
    ([unit]) => new Intl.NumberFormat(tag, { style: "unit", unit, unitDisplay: "long" }),
  );

  return (seconds) => {
    // One unit only, rounded up so that the user is never early. From two of it on, that adds less than half.
    const [unit, size] = UNITS.find(([, each]) => seconds >= 2 * each || seconds === each) ?? UNITS[3];
    const when = relative.format(Math.ceil(seconds / size), unit);
    if (!tag) return { when };
    const parts = UNITS.flatMap(([, each], index) => {
      const count = Math.floor((seconds % (UNITS[index - 1]?.[1] ?? Infinity)) / each);
      return count ? formats[index]!.format(count) : [];
    });
    return { wait: list.format(parts), when };
  };
}
