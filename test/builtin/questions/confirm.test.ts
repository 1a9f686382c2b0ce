import { jest } from "@jest/globals";
import { readFileSync } from "node:fs";
import {
  arg,
  ArgParser,
  Executor,
  Confirm,
  createMemoryQuestionStore,
  createPipeline,
  defineCommand,
  provide,
  readClick,
} from "pipecmd";
import { createTestChat } from "pipecmd/testing";
import { botWith, echo, gate, settle, summary, user, useWarnings } from "../../support/bot.js";
import { chatWith } from "./bot.js";

const warnings = useWarnings();
let wiped;
beforeEach(() => void (wiped = []));
afterEach(() => void jest.useRealTimers());

const wipe = (more = {}) => ({
  name: "wipe",
  args: { list: arg.string().prompt({ kind: "input", message: "Which list?" }) },
  confirm: (ctx, { list }) => `Delete ${list}?`,
  run: (ctx, { list }) => (wiped.push(list), `Deleted ${list}.`),
  ...more,
});

describe("confirm", () => {
  test.each(["yes", "Y", " Yes! ", "!yes"])("runs the command on %j, once", async (answer) => {
    const { say } = chatWith([wipe()]);
    expect(await say("!wipe milk")).toBe("Delete milk? (yes/no)");
    expect(wiped).toEqual([]);
    expect(await say(answer)).toBe("Deleted milk.");
    expect(await say(answer)).toBe("");
    expect(wiped).toEqual(["milk"]);
  });

  test.each([
    ["no", "Cancelled."],
    ["cancel", "Cancelled."],
    ["!ping", "pong"],
  ])("ends on %j", async (answer, reply) => {
    const { say } = chatWith([wipe()]);
    await say("!wipe milk");
    expect([await say(answer), await say("yes"), wiped]).toEqual([reply, "", []]);
  });

  test("explains a wrong answer, and gives up after three", async () => {
    const { say } = chatWith([wipe()]);
    await say("!wipe milk");
    const again = "Answer yes or no.\nDelete milk? (yes/no)";
    expect([
      await say("yesterday"),
      await say(""),
      await say("1"),
      await say("hm"),
      await say("yes"),
    ]).toEqual([again, "", again, "That was cancelled after too many wrong answers.", ""]);
  });

  test("is not answered by another user, channel, thread or platform", async () => {
    const { say, click } = chatWith([wipe()]);
    await say("!wipe milk");
    for (const other of [
      user("2"),
      { channel: { id: "b" } },
      { dialogHost: { thread: "t" } },
      { platform: "b" },
    ])
      expect(await say("yes", other)).toBe("");
    expect((await click("yes", user("2"))).replies).toEqual(["That button is for someone else."]);
    expect((await click("yes", { channel: { id: "b" } })).replies).toEqual(["That button has expired."]);
    expect(wiped).toEqual([]);
    expect((await click("yes")).replies).toEqual(["Deleted milk."]);
  });

  test("runs once on a double click, or on a click and a line", async () => {
    const { say, send, click } = chatWith([wipe()]);
    await say("!wipe milk");
    const all = await Promise.all([click("yes"), click("yes"), send("yes")]);
    expect(all.flatMap(({ replies }) => replies).sort()).toEqual([
      "Deleted milk.",
      "That button has expired.",
    ]);
    expect(wiped).toEqual(["milk"]);
  });

  test("is not answered by the button of an earlier question", async () => {
    const { send } = chatWith([wipe()]);
    const [{ id }] = (await send("!wipe milk")).cards[0].actions as any;
    await send("!wipe everything");
    expect((await send("", readClick(id))).replies).toEqual(["That button has expired."]);
    expect(wiped).toEqual([]);
  });

  test("expires", async () => {
    jest.useFakeTimers();
    const { say, click } = chatWith([wipe()], { questionTimeout: 1000 });
    await say("!wipe milk");
    jest.advanceTimersByTime(1001);
    expect([await say("yes"), (await click("yes")).replies, wiped]).toEqual([
      "",
      ["That button has expired."],
      [],
    ]);
  });

  test("asks the guards again, and only the run that executes costs a cooldown or holds a slot", async () => {
    let held = ["wipe"];
    const guarded = wipe({
      permissions: ["wipe"],
      cooldown: { uses: 1, per: 60_000, scope: "global", refund: false },
      concurrency: { max: 1, scope: "global" },
    });
    const { say } = chatWith([guarded], { getPermissions: () => held });
    await say("!wipe a");
    held = [];
    expect(await say("yes")).toBe("You need permission for this: wipe.");
    held = ["wipe"];
    await say("!wipe b");
    await say("!wipe c", user("2"));
    expect(await say("yes", user("2"))).toBe("Deleted c.");
    expect(await say("yes")).toMatch(/^Slow down/);
  });

  test.each([
    ["removed", []],
    [
      "now another command's alias",
      [{ name: "nuke", aliases: ["wipe"], args: { x: arg.string() }, run: () => wiped.push("all") }],
    ],
  ])("runs nothing if the command is %s", async (_, others) => {
    const { say, commands } = chatWith([wipe()]);
    await say("!wipe milk");
    commands.remove("wipe");
    commands.add(...others);
    expect([await say("yes"), wiped]).toEqual([
      "That command has changed since you were asked, so it was not run.",
      [],
    ]);
  });

  test("runs the reloaded command, unless that asks something else", async () => {
    const { say, commands } = chatWith([wipe()]);
    const reload = (more) => (commands.remove("wipe"), commands.add(wipe(more)));
    await say("!wipe milk");
    reload({ run: () => "new" });
    expect(await say("yes")).toBe("new");
    await say("!wipe milk");
    reload({ confirm: "Delete all lists?" });
    expect(await say("yes")).toBe("That has changed since you were asked.\nDelete all lists? (yes/no)");
  });

  test("covers the values that it was asked with, shown or not", async () => {
    class Member {}
    const member = (id, seen) => Object.assign(new Member(), { id, seen });
    let ada = member("1", 0);
    const { say } = chatWith([
      { name: "ban", args: { who: arg.custom(() => ada) }, confirm: "Sure?", run: (ctx, { who }) => who.id },
    ]);
    await say("!ban ada");
    ada = member("2", 0);
    expect(await say("yes")).toMatch(/^That has changed/);
    ada = member("2", 1);
    expect(await say("yes")).toBe("2");
  });

  test("tells the programmer of a value that never holds still", async () => {
    let now = 0;
    const { say } = chatWith([
      { name: "at", args: { when: arg.integer().default(() => now++) }, confirm: "Sure?", run: echo },
    ]);
    for (const line of ["!at", "yes", "yes"]) await say(line);
    expect(await say("yes")).toMatch(/was not run/);
    expect(warnings).toEqual([expect.stringContaining('the value of "when" kept changing')]);
  });

  test("takes what the first message implied, not what the answer does", async () => {
    const who = arg.custom((id) => id, { implied: (ctx: any) => ctx.repliedTo });
    const { say } = chatWith([
      { name: "ban", args: { who }, confirm: "Sure?", run: (ctx, args) => args.who },
    ]);
    await say("!ban", { repliedTo: "spammer" });
    expect(await say("yes", { repliedTo: "bot" })).toBe("spammer");
  });

  test("keeps a structured call, and the text of a command without arguments", async () => {
    const { say } = chatWith([wipe(), { name: "shout", confirm: "Sure?", run: (ctx) => ctx.commandArgs }]);
    await say("", { invocation: { path: ["wipe"], options: { list: "a b" } } });
    expect(await say("yes")).toBe("Deleted a b.");
    await say("!shout hello  all");
    expect(await say("yes")).toBe("hello  all");
  });

  test("of an ancestor applies too, and one that returns nothing is skipped", async () => {
    const subcommands = {
      drop: {
        args: { n: arg.integer() },
        confirm: (ctx, { n }) => n > 1 && `Drop ${n}?`,
        run: () => "dropped",
      },
    };
    const { say } = chatWith([
      { name: "db", confirm: "Touch the database?", subcommands },
      { name: "free", subcommands },
    ]);
    expect(await say("!db drop 2")).toBe("Touch the database?\nDrop 2? (yes/no)");
    expect(await say("!free drop 1")).toBe("dropped");
  });

  test("fails closed", async () => {
    expect((await botWith([wipe()]).outcome("!wipe a")).message).toMatch(
      /guarded by confirm.*Add \.pipe\(Confirm\(\)\)/,
    );
    const alone = await createPipeline<any>()
      .pipe(Confirm())
      .execute({ commandPath: [defineCommand(wipe() as any)], args: { list: "a" } });
    expect(summary(alone).message).toMatch(/add \.wrap\(Conversation\(\)\)/);
    for (const confirm of [() => true, () => "", () => Promise.reject(new Error("down"))])
      expect(await chatWith([wipe({ confirm })]).say("!wipe a")).toBe("Sorry, something went wrong.");
    expect(() => chatWith([wipe({ confirm: true })])).toThrow(/confirm must be the question/);
    expect(wiped).toEqual([]);
  });

  test("speaks the language that a later stage chose, whatever that stage makes of the user", async () => {
    const catalogue = { answerYes: "ja", answerNo: "nein", questionDeclined: "Abgebrochen." };
    const { say, click } = chatWith([wipe()], {
      use: () => provide({ catalogue, user: { id: "row 7", name: "Ada" } }),
    });
    expect(await say("!wipe a")).toBe("Delete a? (ja/nein)");
    expect(await say("Nein")).toBe("Abgebrochen.");
    await say("!wipe a");
    expect((await click("ja")).replies).toEqual(["Deleted a."]);
  });

  test("is literal text", async () => {
    const { say } = chatWith([wipe()], {}, { escape: (text) => text.replaceAll("*", "\\*") });
    expect(await say("!wipe *a*")).toBe("Delete \\*a\\*? (yes/no)");
  });
});

describe("a missing argument", () => {
  const signUp = {
    name: "join",
    args: {
      name: arg.string().prompt({ kind: "input", message: "Name?" }),
      age: arg.integer({ min: 13 }).prompt({ kind: "input", message: "Age?" }),
      team: arg.enum(["red", "ping"]).prompt({ kind: "select", message: "Team?" }),
    },
    run: echo,
  };

  test("is asked for, and the whole line is its value", async () => {
    const { say, click } = chatWith([signUp]);
    expect(await say("!join")).toBe('Name? (Type your answer, or "cancel".)');
    expect(await say('Ada "the" --first')).toMatch(/^Age\?/);
    expect(await say("9")).toMatch(/^Your answer must be at least 13, not 9\.\nAge\?/);
    expect(await say("36")).toBe("Team? (red, ping, or cancel)");
    expect(await say("green")).toMatch(/^That is not one of the choices/);
    const { result } = await click("red");
    const options = { name: 'Ada "the" --first', age: "36", team: "red" };
    expect(result.data).toMatchObject({
      output: { ...options, age: 36 },
      invocation: { path: ["join"], options },
    });
  });

  test("is given up after three wrong answers", async () => {
    const { say } = chatWith([signUp]);
    for (const line of ["!join ada", "a", "b"]) await say(line);
    expect([await say("c"), await say("20")]).toEqual([
      "That was cancelled after too many wrong answers.",
      "",
    ]);
  });

  test("and then the confirmation make one call", async () => {
    const { say } = chatWith([wipe()]);
    expect([await say("!wipe"), await say("my list"), await say("yes")].slice(1)).toEqual([
      "Delete my list? (yes/no)",
      "Deleted my list.",
    ]);
  });

  test("without a prefix: a choice comes before a command, and a command before text", async () => {
    const { say, send } = chatWith([signUp], { prefix: "" });
    await say("join ada 20");
    expect(summary((await send("ping")).result)).toMatchObject({ team: "ping" });
    await say("join");
    expect(await say("ping")).toBe("pong");
  });

  test("is not asked for if it is a password, if more is wrong, of a refused user, or without Conversation", async () => {
    const login = {
      name: "login",
      args: { token: arg.string().prompt({ kind: "password", message: "Token?" }) },
      run: echo,
    };
    const { say } = chatWith([login, signUp, wipe({ access: [() => false] })]);
    expect(await say("!login")).toMatch(/^token is missing/);
    expect(await say("!join ada 2")).toMatch(/^age must be at least/);
    expect(await say("!wipe")).toBe("You cannot use this command.");
    expect(await botWith([signUp]).outcome("!join ada 20")).toEqual(["missingArgument"]);
  });
});

describe("the store", () => {
  test("lets another process take the answer", async () => {
    const questionStore = createMemoryQuestionStore();
    await chatWith([wipe()], { questionStore }).say("!wipe milk");
    const shards = [chatWith([wipe()], { questionStore }), chatWith([wipe()], { questionStore })];
    await Promise.all(shards.map(({ say }) => say("yes")));
    expect(wiped).toEqual(["milk"]);
  });

  test("opens the records of version 1", async () => {
    const questionStore = createMemoryQuestionStore();
    const sample = JSON.parse(readFileSync("test/builtin/questions/stored-v1.json", "utf8"));
    for (const [key, record] of Object.entries(sample))
      await questionStore.set(key, JSON.stringify(record), 1000);
    const { say } = chatWith([wipe()], { questionStore });
    expect(await say("yes")).toBe("Deleted milk.");
    expect(await say("eggs", user("2"))).toBe("Delete eggs? (yes/no)");
    expect(await say("", readClick("pc1s:00000000000000ff"))).toBe("pong");
  });

  test.each([
    "{",
    "null",
    '{"version":2,"expiresAt":9e15,"question":{}}',
    '{"version":1,"expiresAt":9e15,"question":{}}',
  ])("takes %s for no question", async (record) => {
    const { say, errors } = chatWith([wipe()], {
      questionStore: { get: () => record, set() {}, claim: () => true },
    });
    expect([await say("yes"), await say("!ping"), errors]).toEqual(["", "pong", []]);
  });

  test("that is down stops confirmations, and no other command", async () => {
    const logged = jest.spyOn(console, "error").mockImplementation(() => undefined);
    const down = () => Promise.reject(new Error("down"));
    const { say } = chatWith([wipe()], { questionStore: { get: down, set: down, claim: down } });
    expect([await say("!wipe a"), await say("yes"), await say("!ping"), wiped]).toEqual([
      "Sorry, something went wrong.",
      "",
      "pong",
      [],
    ]);
    expect(logged).toHaveBeenCalled();
    logged.mockRestore();
  });

  test("keeps no question that could not be shown", async () => {
    const { say } = chatWith([wipe()]);
    await say("!wipe a", { dialogHost: { show: () => Promise.reject(new Error("muted")) } });
    expect([await say("yes"), wiped]).toEqual(["", []]);
  });

  test("in memory is capped, and is empty with no timer once all have expired", () => {
    jest.useFakeTimers();
    const store = createMemoryQuestionStore({ maxKeys: 1000 });
    for (let index = 0; index < 5000; index++) store.set(`${index}`, "x", 1000);
    expect(store.size).toBeLessThanOrEqual(1000);
    expect([store.get("0"), store.get("4999")]).toEqual([undefined, "x"]);
    jest.advanceTimersByTime(6000);
    expect([store.size, jest.getTimerCount()]).toEqual([0, 0]);
  });
});

describe("a yes", () => {
  test("does not run other values for which no question is due", async () => {
    let latest = 2;
    const args = { n: arg.integer().default(() => latest) };
    const { say } = chatWith([
      {
        name: "del",
        args,
        confirm: (ctx, { n }) => n === 2 && "Pinned. Sure?",
        run: (ctx, { n }) => wiped.push(n),
      },
    ]);
    await say("!del");
    latest = 3;
    expect([await say("yes"), wiped]).toEqual([expect.stringMatching(/was not run/), []]);
  });

  test("does not cover a value whose private fields have changed", async () => {
    class Money {
      #amount;
      constructor(amount) {
        this.#amount = amount;
      }
      toString() {
        return `$${this.#amount}`;
      }
    }
    let price = 5;
    const { say } = chatWith([
      { name: "pay", args: { sum: arg.custom(() => new Money(price)) }, confirm: "Pay?", run: () => "paid" },
    ]);
    await say("!pay all");
    price = 5000;
    expect(await say("yes")).toMatch(/^That has changed/);
  });

  const paying = (make) =>
    chatWith([{ name: "pay", args: { sum: arg.custom(make) }, confirm: "Pay?", run: () => "paid" }]);
  const refuse = () => {
    throw new Error("not loaded");
  };
  const values = {
    "whose toString is only a label": (n) => ({ n, toString: () => "rent" }),
    "deep in plain data": (n) => [{ rows: [{ due: [{ on: new Date(n) }] }] }],
    "whose toJSON gives itself": (n) => ({
      n,
      toJSON() {
        return this;
      },
    }),
    "whose toJSON and toString throw": (n) => ({ n, toJSON: refuse, toString: refuse }),
    "with a getter that throws": (n) => Object.defineProperty({ n }, "id", { get: refuse, enumerable: true }),
    "of bytes": (n) => new Uint8Array([n]).buffer,
    "whose parts all refer to each other": (n) => {
      const all = Array.from({ length: 40 }, () => ({ n }));
      return all.map((each) => Object.assign(each, { all: [...all] }));
    },
  };
  test.each(Object.entries(values))("covers a value %s only while it is the same", async (_, make) => {
    let n = 1;
    const { say } = paying(() => make(n));
    expect([await say("!pay all"), await say("yes")]).toEqual(["Pay? (yes/no)", "paid"]);
    await say("!pay all");
    n = 2;
    expect(await say("yes")).toMatch(/^That has changed/);
  });

  test("does not have a Buffer spelled out as JSON", async () => {
    const toJSON = jest.fn();
    const { say } = paying(() => Object.assign(Buffer.from("file"), { toJSON }));
    expect([await say("!pay all"), await say("yes")]).toEqual(["Pay? (yes/no)", "paid"]);
    expect(toJSON).not.toHaveBeenCalled();
  });

  test("does not count while the question is still waiting to be sent", async () => {
    jest.useFakeTimers();
    const sent = gate();
    const { say } = chatWith([wipe()]);
    const asking = say("!wipe all", { reply: () => sent.opened });
    await settle();
    const early = say("yes");
    await jest.advanceTimersByTimeAsync(1000);
    sent.open();
    await Promise.all([asking, early]);
    expect(wiped).toEqual([]);
    expect(await say("yes")).toBe("Deleted all.");
  });

  test("to a later ctx.ask does not reach an earlier confirmation", async () => {
    const ready = gate();
    const { say } = chatWith([
      wipe(),
      { name: "quiz", run: async (ctx) => (await ready.opened, `${await ctx.ask("Cats?", arg.boolean())}`) },
    ]);
    const quiz = say("!quiz");
    await say("!wipe all");
    ready.open();
    await quiz;
    expect([await say("yes"), await say("yes"), wiped]).toEqual(["true", "", []]);
  });

  test("pays for one call", async () => {
    const { pipeline } = chatWith([wipe()]);
    const { send } = createTestChat(pipeline.pipe(ArgParser()).pipe(Confirm()).pipe(Executor()));
    await send("!wipe a");
    await send("yes");
    expect(wiped).toEqual(["a"]);
  });
});

describe("lines that come together are heard in order", () => {
  test.each(["no", "!ping"])("a wrong answer, and then %j", async (line) => {
    const memory = createMemoryQuestionStore();
    const slow =
      (name) =>
      async (...given) => (await settle(), memory[name](...given));
    for (const questionStore of [memory, { get: slow("get"), set: slow("set"), claim: slow("claim") }]) {
      const { say } = chatWith([wipe()], { questionStore });
      await say("!wipe a");
      await Promise.all([say("wait"), say(line)]);
      expect([await say("yes"), wiped]).toEqual(["", []]);
    }
  });

  test("but a look-up that never ends does not shut its user out", async () => {
    jest.useFakeTimers();
    const { get, set, claim } = createMemoryQuestionStore();
    const questionStore = { get: jest.fn(get).mockReturnValueOnce(new Promise(() => {})), set, claim };
    const { say } = chatWith([], { questionStore });
    const heard = [];
    void say("hello");
    void say("!ping").then((reply) => heard.push(reply));
    await jest.advanceTimersByTimeAsync(4999);
    expect(heard).toEqual([]);
    await jest.advanceTimersByTimeAsync(1);
    expect(heard).toEqual(["pong"]);
    expect([await say("!ping"), jest.getTimerCount()]).toEqual(["pong", 0]);
  });

  test("an answer, and then cancel", async () => {
    const { say } = chatWith([wipe({ confirm: undefined })]);
    await say("!wipe");
    expect(await Promise.all([say("milk"), say("cancel")])).toEqual(["Deleted milk.", ""]);
  });
});

describe("an answer", () => {
  test("is held to the pipeline's maxLength", async () => {
    const { say } = chatWith([wipe()], { maxLength: 10 });
    await say("!wipe");
    expect(await say("x".repeat(11))).toMatch(/^That answer is blank or too long/);
  });

  test("is not made of a command that only a stage of the user's knows", async () => {
    const { say } = chatWith([wipe()], {
      use: (ctx) => provide({ commandName: ctx.commandName === "p" ? "ping" : ctx.commandName }),
    });
    await say("!wipe");
    expect(await say("!p")).toBe("pong");
    await say("!wipe a");
    expect(await say("!yes")).toBe("Deleted a.");
  });

  test("leaves a command free to run another line on its context", async () => {
    const run = (ctx) => void chat.pipeline.execute({ ...ctx, input: "!ping" });
    const chat = chatWith([wipe({ confirm: undefined, run })]);
    await chat.say("!wipe");
    expect(await chat.say("milk")).toBe("pong");
  });
});
