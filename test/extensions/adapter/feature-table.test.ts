import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../support/process.js";

const rows = readFileSync(join(root, "docs/platforms/adapters.md"), "utf8")
  .split("\n")
  .filter((line) => line.startsWith("|"))
  .map((line) =>
    line
      .split("|")
      .slice(1, -1)
      .map((cell) => cell.trim().replaceAll("`", "")),
  );
const [heading, , ...features] = rows;

test.each(["Discord", "Twitch", "Telegram", "Slack", "IRC"])(
  "the table of features says what the conformance test of %s declares",
  async (platform) => {
    const declared = await import(`../${platform.toLowerCase()}/features.js`);
    const column = heading.indexOf(platform);
    const documented = features.map((row) => [row[0], { yes: true, no: false }[row[column]]]);
    expect(Object.fromEntries(documented)).toEqual(declared.features);
  },
);
