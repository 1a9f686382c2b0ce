import { CommandHandler } from "pipecmd/handler";
import { summary } from "../../support/bot.js";

function setUp(fields, usages = {}) {
  const warnings = [];
  const log = { info() {}, error() {}, warn: (text) => warnings.push(text) };
  const handler: any = new CommandHandler({ log, usages });
  handler.addCommand({ name: "go", run: (_, args) => args, ...fields });
  return { handler, warnings, outcome: async (line) => summary(await handler.run(line)) };
}

test.each([
  { args: false, aliases: false, checks: false },
  { args: 0, aliases: "", checks: "" },
  { args: null, aliases: ["", null], checks: null },
])("%j declares nothing", async (fields) => {
  const { handler, warnings, outcome } = setUp(fields);
  expect([await outcome("go 4"), handler.Aliases.size, warnings]).toEqual([[], 0, []]);
});

test.each([
  [{ args: true }, "args: true declares no arguments"],
  [{ args: 2 }, "args: 2 declares no arguments"],
  [{ aliases: "none" }, "only single words in a list"],
  [{ aliases: ["two words", 7] }, "only single words in a list"],
])("%j is ignored, with one warning", async (fields, warning) => {
  const { handler, warnings, outcome } = setUp(fields);
  handler.addCommand({ name: "second", run() {}, ...fields });
  expect([await outcome("go 4"), handler.Aliases.size]).toEqual([[], 0]);
  expect(warnings).toEqual([expect.stringContaining(`Command "go": ${warning}`)]);
});

test("the usable aliases of a list count", async () => {
  expect(await setUp({ aliases: ["", "g", "g o"] }).outcome("g")).toEqual([]);
});

describe("a type", () => {
  const double = { type: { type: "number", max: 5 }, parse: ({ arg }) => ({ parsed: arg * 2 }) };

  test.each([
    [{ type: { type: "number", max: 5 } }, "4", [4]],
    [{ type: { type: "number", max: 5 } }, "6", ["tooLarge"]],
    [{ type: { type: "number", max: 5 }, max: 9 }, "6", [6]],
    [{ type: double, parse: ({ arg }) => ({ parsed: arg + 1 }) }, "4", [9]],
    [{ type: "double" }, "6", ["tooLarge"]],
    [{ type: "<n:double>" }, "4", [8]],
    [{ type: "text..." }, "a b", ["a b"]],
    [{ type: "number", name: null, parse: null, max: null }, "4", [4]],
    [{ type: "number", min: "5" }, "4", ["tooSmall"]],
    [{ type: "text", max: "2" }, "abc", ["tooLong"]],
  ])("%j reads %j", async (usage, text, expected) => {
    expect(await setUp({ args: [usage] }, { double }).outcome(`go ${text}`)).toEqual(expected);
  });

  test("given as an object is named in the usage line, and cannot be built on itself", () => {
    const { handler } = setUp({ args: [{ name: "n", type: { type: "number" } }] });
    expect(handler.prettyPrint(handler.Commands.get("go"))).toBe("go <n:number>");
    const loop: any = {};
    loop.type = { type: loop };
    expect(() => setUp({ args: [loop] })).toThrow("built on itself");
  });

  test("with a parser gets limits that are no numbers; without one they are refused", async () => {
    const span = { parse: ({ opts }) => ({ parsed: [opts.min, opts.max] }) };
    const { outcome } = setUp({ args: [{ type: "span", min: { minutes: 1 }, max: "1h" }] }, { span });
    expect(await outcome("go 30m")).toEqual([[{ minutes: 1 }, "1h"]]);
    expect(() => setUp({ args: [{ type: "number", max: "1h" }] })).toThrow("max must be a number");
  });

  test("in the usages option goes through a subclass's registerUsage", async () => {
    class Strict extends CommandHandler {
      registerUsage(name, parser) {
        return super.registerUsage(name, { ...parser, max: 2 });
      }
    }
    const handler = new Strict({ usages: { code: {} } }).addCommand({ name: "go", args: "code", run() {} });
    expect(summary(await handler.run("go abc"))).toEqual(["tooLong"]);
  });
});
