import { createHash } from "node:crypto";
import fc from "fast-check";
import { sha256 } from "../../../src/builtin/text/sha256.js";

const expected = (input) => createHash("sha256").update(input).digest("hex");

test("gives Node's digest at every length around the ends of blocks", () => {
  for (let length = 0; length <= 200; length++)
    expect(sha256("a".repeat(length))).toBe(expected("a".repeat(length)));
});

test("gives Node's digest of any text or bytes", () => {
  const inputs = fc.oneof(fc.string({ unit: "grapheme" }), fc.uint8Array({ maxLength: 500 }));
  fc.assert(
    fc.property(inputs, (input) => sha256(input) === expected(input)),
    { seed: 1 },
  );
});
