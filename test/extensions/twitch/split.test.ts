import fc from "fast-check";
import { splitForTwitch } from "pipecmd/twitch";

test("500 characters are one message, and 501 are two", () => {
  expect(splitForTwitch("x".repeat(500))).toEqual(["x".repeat(500)]);
  expect(splitForTwitch("x".repeat(501))).toEqual(["x".repeat(500), "x"]);
});

test("a shielded part still fits", () => {
  expect(splitForTwitch("/".repeat(500))).toEqual([`\u034f${"/".repeat(499)}`, "\u034f/"]);
});

test("space or invisible characters in front of a slash do not hide it", () => {
  expect(splitForTwitch("\n/ban")).toEqual(["\u034f /ban"]);
  expect(splitForTwitch("\u200b.ban")).toEqual(["\u034f\u200b.ban"]);
  expect(splitForTwitch("a /b")).toEqual(["a /b"]);
});

test("every part is one safe line, and together they hold all the text", () => {
  const piece = fc.constantFrom(
    "/",
    ".",
    " ",
    "\n",
    "\r\n",
    "\u2028",
    "\x85",
    "\t",
    "\v",
    "word",
    "👨‍👩‍👧",
    "語",
  );
  const text = fc.array(piece, { maxLength: 400, size: "max" }).map((pieces) => pieces.join(""));
  const visible = (each) => each.replace(/[\s\x85]|\u034f/g, "");
  fc.assert(
    fc.property(text, fc.integer({ min: 10, max: 500 }), (given, maxLength) => {
      const parts = splitForTwitch(given, { maxLength });
      const unsafe = parts.filter(
        (part) => part.length > maxLength || /^\s*(?:[/.]|$)|[\p{Cc}\u2028]|^\u200d|\u200d$/u.test(part),
      );
      expect(unsafe).toEqual([]);
      expect(visible(parts.join(""))).toBe(visible(given));
    }),
    { seed: 1, numRuns: 300 },
  );
});

test.each([501, 2, 1.5, NaN])("a maxLength of %s throws", (maxLength) => {
  expect(() => splitForTwitch("x", { maxLength })).toThrow("maxLength must be a whole number from 3 to 500");
});
