import { gzipSync } from "node:zlib";
import { bundle } from "../bundle.js";
import { table } from "../measure.js";

const SIX = "createPipeline, Prefix, SplitString, CommandResolver, ArgParser, Checks, Executor";
const rows = [
  ["`createPipeline`", "{ createPipeline }"],
  ["With the six stages", `{ ${SIX} }`],
  ["With `createRegistry` and `arg` too, as a bot needs", `{ ${SIX}, createRegistry, arg }`],
  ["The whole root entry", "*"],
];

table(
  "Bundle size",
  ["Imports", "Minified and gzipped, bytes"],
  rows.map(([title, names]) => {
    const { length } = gzipSync(bundle(`export ${names} from "pipecmd"`), { level: 9 });
    return [title, length.toLocaleString("en")];
  }),
);
