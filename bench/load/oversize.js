// Sends lines far past the input limit, and prints how they ended and the longest that one took.
import { createRegistry } from "../../dist/index.js";
import { sixStages } from "../work/command.js";

const megabytes = 50;
const bot = sixStages(createRegistry().add({ name: "say", args: "<text>...", run: () => "" }));
await bot.execute({ input: "!say warm up" });

const codes = [];
let ms = 0;
for (const filler of ["word ", '"', "`", " "]) {
  const bytes = Buffer.alloc(megabytes * 1e6, filler);
  bytes.write("!say ");
  const input = bytes.toString("latin1");
  const began = performance.now();
  codes.push((await bot.execute({ input })).data.reason?.code);
  ms = Math.max(ms, performance.now() - began);
}
console.log(JSON.stringify({ megabytes, ms, codes }));
