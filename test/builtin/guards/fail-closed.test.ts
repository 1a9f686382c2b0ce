import { jest } from "@jest/globals";
import {
  ArgParser,
  Checks,
  CommandResolver,
  Concurrency,
  Cooldown,
  createPipeline,
  createRegistry,
  Executor,
  markEnforced,
  Parallel,
  proceed,
  provide,
  Retry,
  SplitString,
  unenforcedGuards,
} from "pipecmd";
import { summary } from "../../support/bot.js";

const run = jest.fn(() => "ran");
const resolving = (...specs) => {
  const commands = createRegistry<any>().add(...specs);
  return { commands, base: createPipeline<any>().pipe(SplitString()).pipe(CommandResolver(commands)) };
};
const outcome = async (chain, input, ctx = {}) =>
  summary(await chain.execute({ ...ctx, input, user: { id: "1" } }));
beforeEach(() => run.mockClear());

test.each([
  [{ checks: [() => true] }, "Checks()"],
  [{ permissions: ["a"] }, "Permissions("],
  [{ cooldown: { uses: 1, per: 1 } }, "Cooldown()"],
  [{ concurrency: { max: 1 } }, "Concurrency()"],
])("%j without its stage is an error, for subcommands too", async (guard, stage) => {
  const { base } = resolving({ name: "a", ...guard, run, subcommands: { b: { run } } });
  for (const input of ["a", "a b"])
    expect((await outcome(base.pipe(Executor()), input)).message).toContain(stage);
  expect(run).not.toHaveBeenCalled();
});

test("arguments that nothing parsed are an error, also when the context has those of another command", async () => {
  const { base } = resolving({ name: "a", args: "<n:int>", run }, { name: "plain", run });
  for (const ctx of [{}, { args: { n: 1 } }])
    expect((await outcome(base.pipe(Executor()), "a 1", ctx)).message).toContain("ArgParser()");
  expect(await outcome(base.pipe(Executor()), "plain")).toBe("ran");
});

test("a pass does not carry over to another command, or to another run", async () => {
  const { base, commands } = resolving(
    { name: "a", checks: [() => true], run },
    { name: "b", checks: [() => false], run },
  );
  const checked = base.pipe(ArgParser()).pipe(Checks());
  expect(
    (await outcome(checked.pipe(() => provide({ targetCommand: commands.get("b") })).pipe(Executor()), "a"))
      .message,
  ).toContain("Checks()");
  const dryRun = await checked.execute({ input: "a" });
  expect((await createPipeline(Executor() as any).execute(dryRun.data)).type).toBe("error");
  expect(run).not.toHaveBeenCalled();
});

test("a pass does not carry over to other arguments", async () => {
  const parsed = resolving({
    name: "del",
    args: "<x>",
    checks: [(ctx, { x }) => x !== "prod"],
    run,
  }).base.pipe(ArgParser());
  const chain = parsed
    .pipe(Checks())
    .pipe(() => provide({ input: "del prod" }))
    .pipe(parsed)
    .pipe(Executor());
  expect((await outcome(chain, "del tmp")).message).toContain("Checks()");
});

test("a second call in one run pays its own cooldown, and a retry does not", async () => {
  const cooldown = { uses: 1, per: 60_000 };
  const flaky = jest
    .fn()
    .mockImplementationOnce(() => Promise.reject(new Error("flaky")))
    .mockReturnValue("ran");
  const call = resolving({ name: "a", cooldown, run }, { name: "b", cooldown, run: flaky })
    .base.pipe(ArgParser())
    .pipe(Cooldown())
    .pipe(Executor());
  expect([await outcome(call.pipe(call), "a"), await outcome(createPipeline(Retry(call)), "b")]).toEqual([
    "cooldown",
    "ran",
  ]);
});

test("each lane of a run needs a slot of its own", async () => {
  const lane = resolving({ name: "a", concurrency: { max: 1 }, run })
    .base.wrap(Concurrency())
    .pipe(Executor());
  expect(await outcome(createPipeline(Parallel(lane, lane)), "a")).toBe("busy");
});

test("a factory that was piped without being called is an error", async () => {
  expect((await outcome(createPipeline<any>().pipe(Executor), "a")).message).toContain(
    "with its parentheses",
  );
});

test("a check that threw is not enforced by recovering from it", async () => {
  const { base } = resolving({ name: "a", checks: [() => Promise.reject(new Error("down"))], run });
  expect(
    (await outcome(base.pipe(ArgParser()).pipe(Checks()).recover(proceed).pipe(Executor()), "a")).message,
  ).toContain("Checks()");
});

test("a pass survives nesting and a replaced context", async () => {
  const { base } = resolving({ name: "a", checks: [() => true], run });
  expect(
    await outcome(
      base
        .pipe(ArgParser())
        .pipe(createPipeline(Checks()))
        .pipe((ctx) => ({ ...ctx }))
        .pipe(Executor()),
      "a",
    ),
  ).toBe("ran");
});

test("a slot that was already given back guards nothing", async () => {
  const { base } = resolving({ name: "a", concurrency: { max: 1 }, run });
  expect(
    (await outcome(base.pipe(createPipeline<any>().wrap(Concurrency())).pipe(Executor()), "a")).message,
  ).toContain("Concurrency()");
});

test("a stage can vouch for guards, which the built-in stages then skip", async () => {
  const { base } = resolving({ name: "a", checks: [() => false], cooldown: { uses: 1, per: 60_000 }, run });
  const vouch = ({ targetCommand }, context) => {
    expect(unenforcedGuards(context, targetCommand)).toEqual(["checks", "cooldown"]);
    markEnforced(context, targetCommand, ["checks", "cooldown"]);
    return proceed();
  };
  const chain = base.pipe(vouch).pipe(ArgParser()).pipe(Checks()).pipe(Cooldown()).pipe(Executor());
  expect([await outcome(chain, "a"), await outcome(chain, "a")]).toEqual(["ran", "ran"]);
});
