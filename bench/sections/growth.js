import { compare, inProcess, showRate, showRatio, table, verdict } from "../measure.js";
import { kinds } from "../work/length.js";

const pairs = [
  ["10,000 commands, against 10", "command", "few", "many", 1.2],
  ...Object.keys(kinds).map((kind) => [
    `Ten times the input: ${kind}`,
    "length",
    `${kind}/short`,
    `${kind}/long`,
    15,
  ]),
];
const lines = [];
for (const [title, work, less, more, limit] of pairs) {
  const [small, large, ratio] = await compare(work, [less, more]);
  lines.push([
    title,
    showRate(small),
    showRate(large),
    showRatio(ratio),
    `${limit}: ${verdict(ratio.median <= limit)}`,
  ]);
}
table("Growth", ["Work", "Small, runs/s", "Large, runs/s", "Cost ratio", "At most"], lines);

const { megabytes, ms, codes } = inProcess("load/oversize.js", [], ["--max-old-space-size=128"]);
const refused = codes.every((code) => code === "inputTooLong");
console.log(
  `\nLines of ${megabytes} MB under a 128 MB heap are refused in at most ${ms.toFixed(2)} ms each: ${verdict(refused && ms < 50)}.`,
);
