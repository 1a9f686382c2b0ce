// Which lines are answers and which are commands, whatever else the pipeline holds.
import { jest } from "@jest/globals";
import {
  arg,
  ArgParser,
  Branch,
  CommandResolver,
  Conversation,
  createPipeline,
  createRegistry,
} from "pipecmd";
import { Executor, Prefix, proceed, provide, Replier, Serialize, SplitString, Tap } from "pipecmd";
import { createTestChat } from "pipecmd/testing";
import { gate } from "../../support/bot.js";
import { chatWith } from "./bot.js";

const save = (_, { text }) => `Saved ${text}`;
const specs = [
  { name: "ask", run: async (ctx) => save(ctx, { text: await ctx.ask("Text?") }) },
  { name: "prompt", args: { text: arg.string().prompt({ kind: "input", message: "Text?" }) }, run: save },
];
afterEach(() => void jest.useRealTimers());

describe.each(["ask", "prompt"])("the question of !%s", (name) => {
  describe.each([
    ["no stage of the user's", undefined],
    ["a Tap", Tap(() => {})],
    ["a stage that only goes on", () => proceed()],
    ["a stage that provides a field", async () => provide({ db: {} })],
    ["a wrap", createPipeline<any>().wrap((_, next) => next())],
  ])("with %s before the resolver", (_, use) => {
    test("takes a line that has the prefix and names no command as its answer", async () => {
      const { say } = chatWith(specs, { use, commandNotFound: true });
      await say(`!${name}`);
      expect(await say("!important buy milk")).toBe("Saved !important buy milk");
    });

    test("is ended by a command", async () => {
      const { say } = chatWith(specs, { use });
      await say(`!${name}`);
      expect([await say("!ping"), await say("milk")]).toEqual(["pong", ""]);
    });
  });

  test("is ended by a name that only a stage of the user's knows, which runs once", async () => {
    const seen = [];
    const use = ({ commandName }) => (
      seen.push(commandName),
      commandName === "p" ? provide({ commandName: "ping" }) : proceed()
    );
    const { say } = chatWith(specs, { use });
    await say(`!${name}`);
    expect([await say("!p"), await say("milk"), seen]).toEqual(["pong", "", [name, "p"]]);
  });

  test("is ended before the guards of such a command, which may need the slot of the run that asks", async () => {
    const limited = specs.map((spec) => ({ ...spec, concurrency: { max: 1 } }));
    const { say } = chatWith(limited, { use: () => provide({ commandName: name }) });
    await say(`!${name}`);
    expect([await say("!n"), await say("milk")]).toEqual([expect.stringMatching(/^Text\?/), "Saved milk"]);
  });

  test("shows a wrap of the user's an answer as an answer, not as an unknown command", async () => {
    const use = createPipeline<any>().wrap(async (ctx, next) => {
      const { data } = (await next()) as any;
      if (data.reason?.code === "commandNotFound") await ctx.reply("No such command");
    });
    const { say } = chatWith(specs, { use });
    await say(`!${name}`);
    expect(await say("!important")).toBe("Saved !important");
  });

  test("is ended after a second by a line that is held up before the resolver", async () => {
    jest.useFakeTimers();
    const lock = gate();
    const use = async ({ commandName }) =>
      commandName === "p" ? (await lock.opened, provide({ commandName: "ping" })) : proceed();
    const { say } = chatWith(specs, { use });
    await say(`!${name}`);
    const [held, chat] = [say("!p"), say("milk")];
    await jest.advanceTimersByTimeAsync(1100);
    lock.open();
    expect([await chat, await held]).toEqual(["", "pong"]);
  });

  describe("behind a Branch that chooses the prefix", () => {
    function chatBehind(test, before: any = Tap(() => {})) {
      const commands = createRegistry<any>().add(...specs, { name: "todo", run: () => "the todo command" });
      const bot = createPipeline<any>()
        .wrap(Replier())
        .wrap(Conversation())
        .pipe(before)
        .pipe(Branch(test, Prefix({ prefix: "!" }), Prefix({ prefix: "" })))
        .pipe(SplitString())
        .pipe(CommandResolver(commands))
        .pipe(ArgParser())
        .pipe(Executor());
      const { send } = createTestChat(bot);
      return async (text, ctx?) => (await send(text, ctx)).replies.join();
    }

    test("goes by the lane that the line would take", async () => {
      const say = chatBehind((ctx) => ctx.guild !== undefined);
      const inGuild = { guild: { id: "g" } };
      await say(`!${name}`, inGuild);
      expect(await say("todo", inGuild)).toBe("Saved todo");
      await say(name, { guild: undefined });
      expect(await say("todo", { guild: undefined })).toBe("the todo command");
    });

    test.each([
      [true, "", "the todo command"],
      [false, "!", "Saved todo"],
    ])(
      "goes by the real lane where a stage of the user's sets what the test reads: %s",
      async (isDirect, prefix, reply) => {
        const say = chatBehind(
          (ctx) => !ctx.isDirect,
          () => provide({ isDirect }),
        );
        await say(prefix + name, { isDirect: !isDirect });
        expect(await say("todo", { isDirect: !isDirect })).toBe(reply);
      },
    );
  });

  test("is ended by a command that needs two prefix stages in a row", async () => {
    const { commands } = chatWith(specs);
    const bot = createPipeline<any>()
      .wrap(Replier())
      .wrap(Conversation())
      .pipe(Prefix())
      .pipe(Prefix({ prefix: ["bot ", ""] }))
      .pipe(SplitString())
      .pipe(CommandResolver(commands))
      .pipe(ArgParser())
      .pipe(Executor());
    const { send } = createTestChat(bot);
    await send(`!${name}`);
    expect((await send("!bot ping")).replies).toEqual(["pong"]);
  });
});

test("a Tap changes nothing for a line that a Serialize outside Conversation offers", async () => {
  const { pipeline } = chatWith(specs, { use: Tap(() => {}) });
  const { send } = createTestChat(
    createPipeline<any>()
      .wrap(Serialize(() => "all"))
      .use(pipeline),
  );
  await send("!ask");
  expect((await send("!important")).replies).toEqual(["Saved !important"]);
});
