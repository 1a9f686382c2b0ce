import { compare, inProcess, showRate, showRatio, table, verdict } from "../measure.js";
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

// Ten times the calls on ten times the elements: linear work grows 10 times, and quadratic work 100 times. Some
// operations are quadratic on a plain list too, so the limit is a multiple of its growth where that is more than 10.
const MAX_EXTRA_GROWTH = 3;
table(
  "Lists in a transaction",
  [
    "Operation",
    "Elements",
    "Plain, ms",
    "Transaction, ms",
    "Ratio",
    "Growth from 2,000 to 20,000",
    "At most",
  ],
  inProcess("load/lists.js", ["2000", "20000"]).map(({ name, kind, times: [short, long] }) => {
    const growth = long.draft / short.draft;
    const limit = Math.round(MAX_EXTRA_GROWTH * Math.max(10, long.plain / short.plain));
    const figures = [long.plain.toFixed(3), long.draft.toFixed(1), Math.round(long.draft / long.plain)];
    return [name, kind, ...figures, growth.toFixed(1), `${limit}: ${verdict(growth <= limit)}`];
  }),
);
