import fc from "fast-check";
import { decodeText, printable } from "pipecmd";
import { graphemes } from "../../../src/builtin/text/graphemes.js";
import { isSpace } from "../../../src/builtin/text/spacing.js";

test("reading graphemes in windows gives what reading them whole does", () => {
  const unit = fc.constantFrom(
    "a",
    "\u0301",
    "\u0301".repeat(70),
    "👩",
    "\u200d",
    "🇫",
    "🇷",
    "\r",
    "\n",
    "❤️",
    "ᄀ",
    "ᅡ",
  );
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 200, size: "max" }), (text) => {
      expect([...graphemes(text)]).toEqual(
        [...new Intl.Segmenter().segment(text)].map(({ segment }) => segment),
      );
    }),
    { seed: 4, numRuns: 500 },
  );
});

test("isSpace is Unicode's White_Space", () => {
  const units = Array.from({ length: 0x10000 }, (_, code) => code);
  expect(units.filter(isSpace)).toEqual(
    units.filter((code) => /\p{White_Space}/u.test(String.fromCharCode(code))),
  );
});

test("printable disarms controls and keeps lines and emoji", () => {
  expect(printable("a\u001b[2J\u009b\u202e\rb\r\n\t👨‍👩‍👧")).toBe("a�[2J���b\n\t👨‍👩‍👧");
  expect(printable("a\r\nb\u0007", { singleLine: true })).toBe("a  b�");
});

test.each([
  ["UTF-8", (text) => Buffer.from(text)],
  ["UTF-8 with a BOM", (text) => Buffer.from(`\ufeff${text}`)],
  ["UTF-16LE", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["UTF-16LE without a BOM", (text) => Buffer.from(text, "utf16le")],
  ["UTF-16BE", (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
])("decodeText reads %s", (_, encode) => {
  expect(decodeText(encode("café\r\n😀"))).toBe("café\n😀");
});

test("decodeText guesses no code page", () => {
  expect(() => decodeText(Buffer.from("ok\ncafé", "latin1"))).toThrow("line 2 is not valid UTF-8");
});
