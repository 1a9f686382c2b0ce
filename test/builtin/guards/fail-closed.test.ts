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
  proceed,
  provide,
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
