import { gzipSync } from "node:zlib";
import { bundle } from "../bundle.js";
import { table, verdict } from "../measure.js";

const SIX = "createPipeline, Prefix, SplitString, CommandResolver, ArgParser, Checks, Executor";
const rows = [
  ["`createPipeline`", "{ createPipeline }", 2000],
  ["With the six stages", `{ ${SIX} }`, 12_000],
  ["With `createRegistry` and `arg` too, as a bot needs", `{ ${SIX}, createRegistry, arg }`],
  ["The whole root entry", "*"],
];

table(
  "Bundle size",
  ["Imports", "Minified and gzipped, bytes", "At most"],
  rows.map(([title, names, limit]) => {
    const { length } = gzipSync(bundle(`export ${names} from "pipecmd"`), { level: 9 });
    return [
      title,
      length.toLocaleString("en"),
      limit ? `${limit.toLocaleString("en")}: ${verdict(length <= limit)}` : "",
    ];
  }),
);
