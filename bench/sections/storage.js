import { compare, showRate, showRatio, table } from "../measure.js";
import { CALLERS, SIZES } from "../work/storage.js";

const lines = [];
for (const size of SIZES) {
  for (const callers of CALLERS) {
    const sides = ["pipecmd", "lowdb"].map((who) => `${who}/${size}/${callers}`);
    const [ours, theirs, ratio] = await compare("storage", sides, { rounds: 3, turns: 5 });
    lines.push([`${size} MB`, callers, showRate(ours, callers), showRate(theirs, callers), showRatio(ratio)]);
  }
}
table(
  "Storage",
  ["Data", "Commands at once", "`LowDBTransaction`, commands/s", "Plain lowdb, commands/s", "Ratio"],
  lines,
);
