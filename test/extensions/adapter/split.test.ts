import fc from "fast-check";
import { joinLines, splitBytes } from "pipecmd/adapter";

describe("splitBytes", () => {
  test("counts bytes, and cuts at a space where it can", () => {
    expect(splitBytes("яяяяя", { maxBytes: 10 })).toEqual(["яяяяя"]);
    expect(splitBytes("яяяяяя", { maxBytes: 11 })).toEqual(["яяяяя", "я"]);
    expect(splitBytes("one two three", { maxBytes: 10 })).toEqual(["one two ", "three"]);
    expect(splitBytes(" ".repeat(30), { maxBytes: 10 })).toEqual([]);
  });

  test("cuts a character that is longer than a part between its code points", () => {
    expect(splitBytes("👨‍👩‍👧", { maxBytes: 8 })).toEqual(["👨\u200d", "👩\u200d", "👧"]);
  });

  test("every part fits and has whole characters, and together they hold all the text", () => {
    const pieces = fc.array(fc.constantFrom("a", "я", "語", "e\u0301", "👨‍👩‍👧", "🇸🇪", " "), { size: "large" });
    fc.assert(
      fc.property(pieces, fc.integer({ min: 18, max: 200 }), (given, maxBytes) => {
        const parts = splitBytes(given.join(""), { maxBytes });
        const isWhole = (part) => /^(?:a|я|語|e\u0301|👨‍👩‍👧|🇸🇪| )+$/u.test(part);
        expect(parts.filter((part) => Buffer.byteLength(part) > maxBytes || !isWhole(part))).toEqual([]);
        expect(parts.join("").replaceAll(" ", "")).toBe(given.join("").replaceAll(" ", ""));
      }),
      { seed: 1, numRuns: 100 },
    );
  });

  test.each([7, 8.5, NaN, undefined])("a maxBytes of %s throws", (maxBytes) => {
    expect(() => splitBytes("x", { maxBytes })).toThrow("splitBytes(): maxBytes must be");
  });
});

test("joinLines puts a bar between lines, or a space after a colon, and cuts none", () => {
  expect(joinLines("Top:\r\n\n a\nb\nfar too long a line\nc", (line) => line.length <= 10)).toEqual([
    "Top: a | b",
    "far too long a line",
    "c",
  ]);
});
