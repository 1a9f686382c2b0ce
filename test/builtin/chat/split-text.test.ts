import fc from "fast-check";
import { splitText } from "pipecmd";

const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 300, size: "max" });
const options = { seed: 5, numRuns: 500 };

test("it cuts after a line, or else after a word", () => {
  expect(splitText("one two\nab cd ef gh", { maxLength: 10 })).toEqual(["one two\n", "ab cd ef ", "gh"]);
  expect([splitText("", { maxLength: 5 }), splitText("12345", { maxLength: 5 })]).toEqual([[], ["12345"]]);
});

test("parts fit, lose nothing, and keep each character whole", () => {
  const segments = (text) => [...new Intl.Segmenter().segment(text)].map(({ segment }) => segment);
  fc.assert(
    fc.property(
      textOf("a", " ", "\r\n", "👨‍👩‍👧", "🇫🇷", "e\u0301", "`"),
      fc.integer({ min: 8, max: 40 }),
      (text, maxLength) => {
        const parts = splitText(text, { maxLength });
        expect(parts.filter((part) => !part || part.length > maxLength)).toEqual([]);
        expect(parts.flatMap(segments)).toEqual(segments(text));
      },
    ),
    options,
  );
});

test("a character longer than a part is cut between code points", () => {
  expect(splitText("👨‍👩‍👧", { maxLength: 4 })).toEqual(["👨‍", "👩‍", "👧"]);
});

test("a code block that is cut is closed, and opened again in its language", () => {
  const line = `${"x".repeat(49)}\n`;
  expect(splitText(`\`\`\`ts\n${line}${line}\`\`\`\ndone`, { maxLength: 80, codeFences: true })).toEqual([
    `\`\`\`ts\n${line}\`\`\``,
    `\`\`\`ts\n${line}\`\`\`\ndone`,
  ]);
});

test("with fences, parts fit, each closes its blocks, and no code is lost", () => {
  const plain = textOf("1", "2 ", "\n", "😀").map((text) => `0${text}`);
  const block = plain.map((code) => `\`\`\`js\n${code}\n\`\`\``);
  const content = (text) => text.replace(/```(?:js)?|\n/g, "");
  fc.assert(
    fc.property(
      fc.array(fc.oneof(plain, block), { maxLength: 5 }),
      fc.integer({ min: 80, max: 120 }),
      (pieces, maxLength) => {
        const text = pieces.join(" ");
        const parts = splitText(text, { maxLength, codeFences: true });
        expect(parts.filter((part) => part.length > maxLength || part.split("```").length % 2 === 0)).toEqual(
          [],
        );
        expect(parts.map(content).join("")).toBe(content(text));
      },
    ),
    options,
  );
});
