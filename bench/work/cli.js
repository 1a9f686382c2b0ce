// A program of one command, as a whole process. Its environment is empty, since variables such as
// NODE_EXTRA_CA_CERTS add a fixed cost to both sides and hide the difference.
import { execFileSync } from "node:child_process";
import { pathOf } from "../measure.js";

export const expected = "HELLO ADA\n";

const side = (script) => () => ({
  sync: true,
  call: () =>
    execFileSync(process.execPath, [pathOf(script), "ada", "--loud"], { encoding: "utf8", env: {} }),
  answer: (stdout) => stdout,
});

export const sides = { pipecmd: side("load/greet-pipecmd.js"), commander: side("load/greet-commander.js") };
