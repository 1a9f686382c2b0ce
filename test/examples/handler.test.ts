import { runTs } from "../support/process.js";

test("the shop sells, refuses and explains", async () => {
  const input = "!help\n!buy rope 2\n!buy lamp 2\n!buy cake 0\n!bal\n!sell\nhello\n";
  const { status, stdout, stderr } = await runTs("examples/handler/main.ts", [], { input });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout.trimEnd().split("\n")).toEqual([
    "!buy <item> [count:number]: Buys something.",
    "!help: Lists the commands.",
    "!balance: Counts your coins.",
    "You paid 6 coins.",
    "14 left.",
    "You cannot afford that.",
    "item: choose from rope, lamp.",
    "count must be at least 1, not 0.",
    "You have 14 coins.",
    "Try !help.",
  ]);
});
