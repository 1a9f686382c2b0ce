import { jest } from "@jest/globals";
import fc from "fast-check";
import { CommandHandler } from "pipecmd/handler";
import { summary } from "../../support/bot.js";

const STAGES = ["splitString", "resolveCommand", "parseUsages", "checks", "run"];
const pass = (_, next) => next();

function setUp(options = {}) {
  const warnings = [];
  const log = { info() {}, error: console.error, warn: (text) => warnings.push(text) };
  const handler: any = new CommandHandler({ log, ...options });
  return { handler, warnings };
}

afterEach(() => jest.restoreAllMocks());

describe('order: "1.x"', () => {
  /** Each middleware's id, with the number of stages that had run before it. */
  async function trace(placements) {
    const { handler } = setUp({ order: "1.x" });
    const seen = [];
    handler.addCommand({ name: "c", checks: [(ctx) => (ctx.checked = true)], run: () => "ran" });
    for (const placement of placements) {
      const run = ({ name, command, args, ctx, output }, next) => {
        seen.push(`${placement.id}@${[name, command, args, ctx.checked, output].filter(Boolean).length}`);
        next();
      };
      handler.use({ ...placement, run });
    }
    expect(summary(await handler.run("c", {}))).toBe("ran");
    return seen;
  }

  test.each([
    [{}, 1],
    [{ before: null, after: "", requires: null }, 1],
    [{ before: "splitString" }, 0],
    ...STAGES.slice(1).map((before) => [{ before }, 1]),
    [{ after: "splitString" }, 2],
    [{ after: "resolveCommand" }, 3],
    [{ requires: ["parseUsages"] }, 4],
    [{ after: "checks" }, 5],
    [{ after: "run" }, 5],
    [{ after: "resolveCommand", before: "parseUsages" }, 2],
    [{ after: "checks", before: "run" }, 4],
  ])("%j runs after %i stages", async (placement: object, count) => {
    expect(await trace([{ id: "a", ...placement }])).toEqual([`a@${count}`]);
  });

  test("middlewares take their turn in one queue with the stages", async () => {
    const chained = [{ id: "c", after: "b" }, { id: "b", after: "a" }, { id: "a" }, { id: "d" }];
    expect(await trace(chained)).toEqual(["a@1", "d@1", "b@2", "c@3"]);
    expect(await trace([{ id: "a" }, { id: "b", before: "splitString" }])).toEqual(["a@0", "b@0"]);
    const freed = [
      { id: "a", after: "b" },
      { id: "b", before: "resolveCommand" },
    ];
    expect(await trace(freed)).toEqual(["b@1", "a@1"]);
  });

  test("every middleware runs once, between the stages that it names", async () => {
    const spans = fc.array(fc.tuple(fc.nat(5), fc.nat(5)), { maxLength: 6 });
    const property = fc.asyncProperty(spans, async (pairs) => {
      const bounds = pairs.map((pair) => pair.toSorted());
      const seen = await trace(
        bounds.map(([low, high], id) => ({ id: `m${id}`, after: STAGES[low - 1], before: STAGES[high] })),
      );
      expect(seen).toHaveLength(bounds.length);
      seen.toSorted().forEach((entry, index) => {
        expect(Number(entry.at(-1))).toBeGreaterThanOrEqual(bounds[index][0]);
        expect(Number(entry.at(-1))).toBeLessThanOrEqual(bounds[index][1]);
      });
    });
    await fc.assert(property, { seed: 13, numRuns: 200 });
  });

  test("checks, parsers, buildArguments and listeners see what a middleware before run sets", async () => {
    const { handler, warnings } = setUp({ order: "1.x", buildArguments: ({ ctx }) => [ctx.user] });
    const seen = [];
    handler.use({ before: "run", run: ({ ctx }, next) => void ((ctx.user = "ada"), next()) });
    handler.registerUsage("item", {
      parse: ({ context }) => ({ parsed: seen.push(`parser ${context.user}`) }),
    });
    handler.on("invalidUsage", ({ ctx }) => seen.push(`usage ${ctx.user}`));
    handler.on("unknownCommand", ({ ctx }) => seen.push(`unknown ${ctx.user}`));
    handler.addCommand({ name: "buy", args: ["item"], checks: [(user) => user !== "ada"], run() {} });
    const outcomes = [];
    for (const line of ["buy tea", "buy", "sell"]) outcomes.push(summary(await handler.run(line, {})));
    expect(outcomes).toEqual(["failedChecks", ["missingArgument"], "commandNotFound"]);
    expect([seen, warnings]).toEqual([["parser ada", "usage ada", "unknown ada"], []]);
  });

  test("a cycle still throws, and an unknown id still fails the run", async () => {
    const { handler } = setUp({ order: "1.x" });
    expect(() => handler.use({ before: "checks", after: "run", run: pass })).toThrow("cycle");
    handler.use({ after: "auth", run: pass }).on("commandError", () => undefined);
    expect(summary(await handler.run("c")).message).toMatch('has the id "auth"');
  });
});

describe("the warning about the order", () => {
  const command = (fields) => (handler) => handler.addCommand({ name: "other", run() {}, ...fields });
  const guarded = command({ checks: [() => true] });

  test.each([
    ["a check", "checks", guarded],
    ["a registered parser", "parseUsages", (handler) => handler.registerUsage("own", { parse: () => ({}) })],
    ["an argument's parser", "parseUsages", command({ args: [{ type: { parse: () => ({}) } }] })],
    ["a default function", "parseUsages", command({ args: [{ type: "text", default: () => "" }] })],
    ["buildArguments", "parseUsages", (handler) => (handler.buildArguments = () => [])],
    ["an invalidUsage listener", "parseUsages", (handler) => handler.on("invalidUsage", () => undefined)],
    [
      "an unknownCommand listener",
      "resolveCommand",
      (handler) => handler.on("unknownCommand", () => undefined),
    ],
    ["a middleware", "ban", (handler) => handler.use({ id: "ban", after: "resolveCommand", run: pass })],
  ])("is given once, when %s could miss what a middleware sets", async (_, other, add) => {
    const { handler, warnings } = setUp();
    handler.addCommand({ name: "c", args: [{ type: { type: "number" }, default: 1 }], run: () => "ran" });
    handler.use({ id: "user", before: "run", run: pass });
    await handler.run("c");
    expect(warnings).toEqual([]);
    add(handler);
    expect(summary(await handler.run("c"))).toBe("ran");
    await handler.use(pass).run("c");
    expect(warnings).toEqual([expect.stringMatching(`"user" runs after "${other}".*order: "1.x"`)]);
  });

  test.each([
    [{ order: "adjacent" }, { before: "run" }],
    [{ order: "1.x" }, { before: "run" }],
    [{}, { before: "checks" }],
    [{}, { after: "checks", before: "run" }],
    [{}, { after: "resolveCommand" }],
  ])("is not given with %j for %j", async (options, placement) => {
    const { handler, warnings } = setUp(options);
    await guarded(handler)
      .use({ ...placement, run: pass })
      .run("other");
    expect(warnings).toEqual([]);
  });

  test.each([false, { info() {}, error() {} }, { info() {}, error() {}, warn: () => Promise.reject() }])(
    "reaches the console when the log cannot take it, and the order stays (%#)",
    async (log) => {
      const warn = jest.spyOn(console, "warn").mockImplementation(() => undefined);
      const seen = [];
      const handler = command({ checks: [() => seen.push("check") > 0] })(new CommandHandler({ log }));
      await handler.use((_, next) => (seen.push("middleware"), next())).run("other");
      expect(warn.mock.calls).toEqual([[expect.stringMatching(/^pipecmd\/handler: Middleware "mw-0"/)]]);
      expect(seen).toEqual(["check", "middleware"]);
    },
  );
});
