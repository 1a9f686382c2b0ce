import fc from "fast-check";
import { CommandHandler } from "pipecmd/handler";
import { gate, summary } from "../../support/bot.js";

const STAGES = ["splitString", "resolveCommand", "parseUsages", "checks", "run"];
const quiet = { info() {}, warn() {}, error: console.error };

/** Each middleware notes its id and how many stages have run before it. */
function setUp(...placements) {
  const trace = [];
  const errors = [];
  const handler: any = new CommandHandler({ prefix: "!", log: quiet }).on("commandError", ({ error }) =>
    errors.push(error),
  );
  handler.addCommand({
    name: "c",
    args: ["[number]"],
    checks: [(ctx) => (ctx.checked = true)],
    run: (_, [n]) => n ?? "ran",
  });
  const passed = ({ name, command, args, ctx, output }) =>
    [name, command, args, ctx.checked, output].filter(Boolean).length;
  for (const placement of placements) {
    handler.use({
      run: (execution, next) => (trace.push(`${placement.id}@${passed(execution)}`), next()),
      ...placement,
    });
  }
  return { handler, trace, errors, outcome: async (line = "!c") => summary(await handler.run(line, {})) };
}

test.each(STAGES)("a middleware goes directly before or after %s", async (stage) => {
  const { trace, outcome } = setUp({ id: "b", after: stage }, { id: "a", before: stage });
  const index = STAGES.indexOf(stage);
  expect([await outcome(), trace]).toEqual(["ran", [`a@${index}`, `b@${index + 1}`]]);
});

test.each([
  [[{ id: "a" }, { id: "b" }], "a@4 b@4"],
  [
    [
      { id: "a", after: "b" },
      { id: "c", before: "b" },
      { id: "b", before: "checks" },
    ],
    "c@3 b@3 a@3",
  ],
  [[{ id: "a", after: "splitString", requires: ["b"] }, { id: "b" }], "b@4 a@4"],
  [[{ id: "x" }, { id: "a", before: "checks", requires: ["b"] }, { id: "b" }], "b@3 a@3 x@4"],
  [
    [
      { id: "a", before: "b" },
      { id: "b", after: "a" },
    ],
    "a@4 b@4",
  ],
])("%j runs as %s", async (placements, expected) => {
  const { trace, outcome } = setUp(...placements);
  await outcome();
  expect(trace.join(" ")).toBe(expected);
});

test("any demands that can be met are met, and every middleware runs once", async () => {
  const ids = ["a", "b", "c", "d", "e"];
  const pick = fc.option(fc.nat(), { nil: undefined });
  const wishes = fc.array(fc.record({ slot: fc.nat(5), before: pick, after: pick, needs: pick }), {
    minLength: 5,
    maxLength: 5,
  });
  const property = fc.asyncProperty(
    wishes,
    fc.shuffledSubarray(ids, { minLength: 5 }),
    async (wished, added) => {
      // The demands are drawn from one valid order, so they never conflict.
      const valid = [...STAGES, []].flatMap((stage, slot) =>
        ids.filter((_, i) => wished[i].slot === slot).concat(stage),
      );
      const among = (list, n) => (n === undefined ? undefined : list[n % list.length]);
      const placements = added.map((id) => {
        const { before, after, needs } = wished[ids.indexOf(id)];
        const [earlier, later] = [valid.slice(0, valid.indexOf(id)), valid.slice(valid.indexOf(id) + 1)];
        return {
          id,
          before: among(later, before),
          after: among(earlier, after),
          requires: [among(earlier, needs) ?? []].flat(),
        };
      });
      const { trace, outcome } = setUp(...placements);
      expect(await outcome()).toBe("ran");
      const ran = [...STAGES, []].flatMap((stage, slot) =>
        trace
          .filter((t) => t.endsWith(`@${slot}`))
          .map((t) => t[0])
          .concat(stage),
      );
      expect(ran.toSorted()).toEqual(valid.toSorted());
      for (const { id, before, after, requires } of placements) {
        if (before) expect(ran.indexOf(id)).toBeLessThan(ran.indexOf(before));
        for (const other of [after ?? [], requires].flat())
          expect(ran.indexOf(other)).toBeLessThan(ran.indexOf(id));
      }
    },
  );
  await fc.assert(property, { seed: 7, numRuns: 500 });
});

test("a cycle throws, names its members, and leaves the handler working", async () => {
  const { handler, outcome } = setUp({ id: "a", before: "checks" });
  const run = (_, next) => next();
  expect(() => handler.use({ id: "b", before: "a", after: "run", run })).toThrow(
    /cycle.*checks → run → b → a → checks|cycle.*a → checks → run → b → a/,
  );
  expect(() => handler.use({ id: "b", requires: ["b"], run })).toThrow("b → b");
  expect(() => handler.use({ id: "a", run })).toThrow("that id is taken");
  expect(() => handler.use({ id: "run", run })).toThrow("that id is taken");
  expect(() => handler.use({ id: "b", requires: "a", run })).toThrow("requires a list");
  expect(() => handler.use({ id: "b" })).toThrow("use() needs");
  expect(await outcome()).toBe("ran");
});

test.each([{ before: "auth" }, { after: "auth" }, { requires: ["auth"] }])(
  "%j fails every run until that id exists",
  async (demand) => {
    const { handler, errors, outcome } = setUp({ id: "a", ...demand });
    expect((await outcome()).message).toMatch('Middleware "a": no stage or middleware has the id "auth"');
    expect(errors).toHaveLength(1);
    handler.use({ id: "auth", run: (_, next) => next() });
    expect(await outcome()).toBe("ran");
  },
);

test("not calling next stops the run, whatever is returned; chat reaches no middleware", async () => {
  const { handler, trace } = setUp(
    { id: "first", before: "splitString" },
    { id: "stop", run: () => "a reply" },
    { id: "last" },
  );
  await handler.run("hello", {});
  expect(await handler.run("!c", {})).toMatchObject({
    type: "cancelled",
    data: { stage: "stop", reason: { code: "stopped" } },
  });
  expect(trace).toEqual(["first@0"]);
});

test("next resolves to the result, need not be awaited, and runs the rest once", async () => {
  const seen = [];
  const { handler, outcome } = setUp();
  handler.use(async (_, next) => seen.push(summary(await next()))).use((_, next) => void next());
  expect([await outcome(), seen]).toEqual(["ran", ["ran"]]);
  handler.use((_, next) => Promise.all([next(), next()]));
  expect((await outcome()).message).toMatch("Call next() once");
});

test("a middleware's throw is a commandError", async () => {
  const error = new Error("boom");
  const { errors, outcome } = setUp({ id: "a", run: () => Promise.reject(error) });
  expect([await outcome(), errors]).toEqual([error, [error]]);
});

test.each(STAGES)("a callback may call next after a middleware before %s has returned", async (before) => {
  const { open, opened } = gate();
  const { errors, outcome } = setUp({ id: "late", before, run: (_, next) => open(next) });
  expect(await outcome("!c 5")).toBe("stopped");
  const next = await opened;
  const result = await next();
  expect([summary(result), result.data.ctx, errors]).toEqual([5, { checked: true }, []]);
  expect(await next()).toBe(result);
});

test("a late next does not get past a failing check", async () => {
  const { open, opened } = gate();
  const { handler, outcome } = setUp({ id: "late", before: "checks", run: (_, next) => open(next) });
  handler.Commands.get("c").checks.push(() => false);
  await outcome();
  expect(summary(await (await opened)())).toBe("failedChecks");
});

test.each([
  ["splitString", { input: "!c 1" }, 1],
  ["resolveCommand", { name: "nope" }, "commandNotFound"],
  ["parseUsages", { rawArgs: "2" }, 2],
  ["parseUsages", { command: { name: "other", args: ["text"], run: (_, args) => args } }, ["9"]],
  ["checks", { command: { name: "other", checks: [() => false], run() {} } }, "failedChecks"],
  ["run", { runArgs: [{}, [3]] }, 3],
])("a change before %s to %j counts", async (before, changes, expected) => {
  const { outcome } = setUp({
    id: "a",
    before,
    run: (execution, next) => (Object.assign(execution, changes), next()),
  });
  expect(await outcome("!c 9")).toEqual(expected);
});

test("a guarded command that is put in place after the checks does not run", async () => {
  const command = { name: "admin", checks: [() => false], run: () => "secret" };
  const { outcome } = setUp({ id: "a", run: (execution, next) => ((execution.command = command), next()) });
  expect((await outcome()).message).toMatch('"admin" is guarded by checks');
});

describe("a change to the executor context after parseUsages", () => {
  function changing(changes, options = {}) {
    const handler: any = new CommandHandler({ log: quiet, ...options });
    handler.addCommand({ name: "c", args: ["number"], checks: [(ctx) => !ctx.banned], run: (...all) => all });
    for (const [before, change] of changes) handler.use({ before, run: (e, next) => (change(e), next()) });
    return async (line = "c 1") => (await handler.run(line, {})).data;
  }
  const ban = (e) => (e.ctx = { ...e.ctx, banned: true });

  test("is seen by the checks", async () => {
    expect((await changing([["checks", ban]])()).reason.code).toBe("failedChecks");
  });

  test.each(["checks", "run"])("before %s is seen by the command", async (stage) => {
    const replace = (e) => Object.assign(e, { ctx: { id: 2 }, args: [9] });
    expect((await changing([[stage, replace]])()).output).toEqual([{ id: 2 }, [9]]);
    const spread = { buildArguments: ({ ctx, args }) => [ctx, ...args] };
    expect((await changing([[stage, (e) => (e.args[0] = 9)]], spread)()).output).toEqual([{}, 9]);
  });

  test("keeps what a middleware has put in runArgs itself", async () => {
    const run = changing([
      ["checks", (e) => (e.runArgs = [e.runArgs[0], "mine", "more"])],
      ["run", ban],
    ]);
    expect((await run()).output).toEqual([{ banned: true }, "mine", "more"]);
  });

  test("calls buildArguments again only if it concerns the arguments", async () => {
    let calls = 0;
    await changing([["checks", (e) => (e.note = 1)]], { buildArguments: ({ ctx }) => [ctx, ++calls] })();
    expect(calls).toBe(1);
  });

  test("and one before it chooses the wording", async () => {
    const run = changing([
      ["parseUsages", (e) => (e.ctx = { catalogue: { missingArgument: "Il manque." } })],
    ]);
    expect((await run("c")).reason.errors[0].message).toBe("Il manque.");
  });
});
