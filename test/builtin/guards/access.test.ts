import { jest } from "@jest/globals";
import {
  accessCheck,
  arg,
  ArgParser,
  Checks,
  CommandResolver,
  complete,
  createPipeline,
  createRegistry,
} from "pipecmd";
import { describeResult, Executor, helpCommand, markEnforced, provide, Retry, SplitString } from "pipecmd";
import { botWith, summary, user } from "../../support/bot.js";

const run = () => "ran";
const isOwner = (ctx) => ctx.user.id === "1" || { pass: false, message: "Owners only." };
const stranger = user("2");

describe.each([
  ["access", { access: [isOwner] }],
  ["an async access", { access: [async (ctx) => isOwner(ctx)] }],
  ["accessCheck among the checks", { checks: [() => true, accessCheck(isOwner)] }],
])("%s", (_, guard) => {
  const lookUp = jest.fn((text) => text);
  const { reply, commands } = botWith(
    [
      { name: "ban", args: { who: arg.custom(lookUp).complete(() => ["ada"]) }, run, ...guard },
      { name: "config", subcommands: { set: { args: "<key>", run } }, ...guard },
    ],
    { replier: { commandNotFound: true } },
  );
  commands.add(helpCommand(commands));

  test("refuses before an argument is looked up or complained of, and before a subcommand is named", async () => {
    for (const line of ["!ban", "!ban ada", "!ban a b c", "!config", "!config st", "!config set"]) {
      expect(await reply(line, stranger)).toBe("Owners only.");
    }
    expect(lookUp).not.toHaveBeenCalled();
    expect([await reply("!ban ada"), await reply("!ban")]).toEqual([
      "ran",
      expect.stringContaining("who is missing"),
    ]);
  });

  test("is followed by help, suggestions and completion", async () => {
    expect(await reply("!help")).toMatch(/!ban[^]*!config/);
    expect(await reply("!help", stranger)).not.toMatch(/ban|config/);
    expect(await reply("!help ban", stranger)).toBe('There is no command "ban".');
    expect([await reply("!bna"), await reply("!bna", stranger)]).toEqual([
      expect.stringContaining("!ban?"),
      'There is no command "bna".',
    ]);
    for (const [text, found] of [
      ["b", "ban"],
      ["ban a", "ada"],
      ["config s", "set"],
    ]) {
      expect([await complete(commands, text, user("1")), await complete(commands, text, stranger)]).toEqual([
        [found],
        [],
      ]);
    }
  });
});

test("is asked once a run, and one that throws is an error and hides the command", async () => {
  const check = jest.fn(() => true);
  const { outcome, commands } = botWith([
    { name: "a", access: [check], run },
    { name: "down", access: [() => Promise.reject(new Error("down"))], run },
  ]);
  expect([await outcome("!a"), check.mock.calls.length]).toEqual(["ran", 1]);
  expect([(await outcome("!down")).message, await complete(commands, "d")]).toEqual(["down", []]);
});

describe("in a chain of the user's own", () => {
  const resolved = createPipeline<any>()
    .pipe(SplitString())
    .pipe(CommandResolver(createRegistry<any>().add({ name: "a", args: "<n:int>", access: [isOwner], run })));
  const outcome = async (chain, input, who = stranger) => summary(await chain.execute({ input, ...who }));

  test("fails closed without Checks, and ArgParser then keeps to its own reasons", async () => {
    const chain = resolved.pipe(ArgParser()).pipe(Executor());
    expect(await outcome(chain, "a")).toEqual(["missingArgument"]);
    expect((await outcome(chain, "a 1")).message).toContain("Add .pipe(Checks())");
  });

  test("comes first however the stages are nested", async () => {
    const chain = resolved
      .pipe(Retry(createPipeline(ArgParser())))
      .pipe(Retry(Checks()))
      .pipe(Executor());
    expect(await outcome(chain, "a")).toBe("failedChecks");
  });

  test("leaves the last word to Checks where a stage in between may vouch for the user", async () => {
    const vouch = ({ targetCommand, user }, run) => (
      user.id === "3" && markEnforced(run, targetCommand, ["checks"]),
      provide({})
    );
    const chain = resolved.pipe(ArgParser()).pipe(vouch).pipe(Checks()).pipe(Executor());
    expect([
      await outcome(chain, "a 1", user("3")),
      await outcome(chain, "a 1"),
      await outcome(chain, "a"),
    ]).toEqual(["ran", "failedChecks", "failedChecks"]);
  });

  test("neither refuses nor suggests on a field that a later stage would have provided", async () => {
    const commands = createRegistry<any>().add(
      { name: "secret", access: [(ctx) => !ctx.guest], run },
      { name: "group", access: [(ctx) => ctx.admin === true], subcommands: { set: { run } } },
    );
    const chain = createPipeline<any>()
      .pipe(SplitString())
      .pipe(CommandResolver(commands))
      .pipe(() => provide({ guest: true, admin: true }));
    const said = async (input) => describeResult(await chain.execute({ input }));
    expect([await said("secrt"), await said("group")]).toEqual([
      'There is no command "secrt".',
      "group needs a subcommand.",
    ]);
  });

  test("is asked again if a stage in between may have changed the user", async () => {
    const chain = resolved
      .pipe(ArgParser())
      .pipe(() => provide(stranger))
      .pipe(Checks())
      .pipe(Executor());
    expect(await outcome(chain, "a 1", user("1"))).toBe("failedChecks");
  });
});
