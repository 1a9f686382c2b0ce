import { jest } from "@jest/globals";
import { PermissionFlagsBits as Can } from "discord.js";
import {
  arg,
  createCommandPipeline,
  createMemoryQuestionStore,
  createPipeline,
  createRegistry,
  Serialize,
} from "pipecmd";
import { connectDiscord, discordArg, memberPermissions } from "pipecmd/discord";
import { gate } from "../../support/bot.js";
import { controlsOf, labelsOf, pressOf, startDialog } from "./dialog.js";
import { NO_PINGS, seenBy, slashData, until, userInstall } from "./harness.js";
import { attachment, channels, member, message, newId, roles, users } from "./stand-in/world.js";

let runs;
beforeEach(() => void (runs = 0));
const wipe = (more = {}) => ({
  name: "wipe",
  confirm: "Delete *all*?",
  run: () => (runs++, "Deleted."),
  ...more,
});
const name = arg.string().prompt({ kind: "input", message: "Your name?" });
const hello = (more = {}) => ({
  name: "hello",
  args: { name },
  run: (ctx, { name }) => `Hi ${name}.`,
  ...more,
});
const asks = (run, more = {}) => ({ name: "go", run, ...more });
const ephemeral = { meta: { discord: { ephemeral: true } } };
const MINUTE = 60_000;

/** Waits for the bot's message with a text, and gives it. */
async function shown({ discord }, text) {
  const find = () => [...discord.sent.values()].findLast(({ content }) => content?.includes(text));
  await until(find);
  return find();
}

describe("a confirmation", () => {
  test.each(["write", "slash"])(
    "by %s runs on a click, and loses its buttons without a ping",
    async (how) => {
      const bot = await startDialog([wipe()]);
      await bot[how](how === "write" ? "!wipe" : "wipe");
      const question = bot.latest();
      expect([question.content, labelsOf(question), runs]).toEqual(["Delete \\*all\\*?", ["yes", "no"], 0]);
      const call = await bot.click(question, "yes");
      expect([call.acks, seenBy(call), runs, bot.trouble()]).toEqual([[6], ["Deleted."], 1, []]);
      expect(question.edits).toMatchObject([
        { content: "Delete \\*all\\*?\n→ yes", components: [], allowed_mentions: NO_PINGS },
      ]);
    },
  );

  test.each(["write", "slash"])("by %s takes a typed answer, from its user alone", async (how) => {
    const bot = await startDialog([wipe()]);
    await bot[how](how === "write" ? "!wipe" : "wipe");
    const question = bot.latest();
    expect(await bot.say("yes", { from: users.sam })).toBe("");
    expect(seenBy(await bot.click(question, "yes", { from: users.sam }))).toEqual([
      "(That button is for someone else.)",
    ]);
    expect([runs, labelsOf(question)]).toEqual([0, ["yes", "no"]]);
    expect(await bot.say("yes")).toBe("Deleted.");
    await until(() => !labelsOf(question).length);
    expect(bot.trouble()).toEqual([]);
  });

  test("runs once on a double click", async () => {
    const bot = await startDialog([wipe()]);
    const [question] = await bot.write("!wipe");
    const calls = [bot.live.click(question, "yes"), bot.live.click(question, "yes")];
    await bot.settled(calls[1]);
    expect([runs, calls.flatMap(seenBy).sort()]).toEqual([1, ["(That button has expired.)", "Deleted."]]);
  });

  test("asks the guards again, and notices a command that has gone", async () => {
    const bot = await startDialog([wipe({ checks: [memberPermissions("BanMembers")] })]);
    const mod = { from: users.mod };
    const [first] = await bot.write("!wipe", mod);
    bot.discord.changeMember(users.mod, { roles: [] });
    expect(seenBy(await bot.click(first, "yes", mod))).toEqual([
      "(You need these permissions here: Ban Members.)",
    ]);
    bot.discord.changeMember(users.mod, { roles: [roles.mods.id] });
    const [second] = await bot.write("!wipe", mod);
    bot.commands.remove("wipe");
    expect([seenBy(await bot.click(second, "yes", mod)), runs]).toEqual([
      [expect.stringContaining("has changed")],
      0,
    ]);
  });

  test("does not run a command that has stopped being offered", async () => {
    const bot = await startDialog([wipe()], { options: { textCommands: false } });
    await bot.slash("wipe");
    bot.commands.remove("wipe");
    bot.commands.add(wipe({ meta: { discord: { slash: false } } }));
    expect([seenBy(await bot.click(bot.latest(), "yes")), runs]).toEqual([
      ["(That is not available here.)"],
      0,
    ]);
  });

  test("is not edited when it expires, since another process may have taken its answer", async () => {
    const bot = await startDialog([wipe()], { pipeline: { questionTimeout: 77 * MINUTE } });
    const timers = jest.spyOn(globalThis, "setTimeout");
    bot.discord.write("!wipe");
    const question = await shown(bot, "Delete");
    const [expire] = timers.mock.calls.findLast(([, delay]) => delay === 77 * MINUTE);
    timers.mockRestore();
    expire();
    await bot.close();
    expect(labelsOf(question)).toEqual(["yes", "no"]);
  });

  test("is taken back if it could not be sent", async () => {
    const bot = await startDialog([wipe()]);
    bot.discord.intercept(/^POST .*messages$/, () => ({ status: 403, body: { code: 50001, message: "No" } }));
    await bot.write("!wipe");
    expect([await bot.say("yes"), runs]).toEqual(["", 0]);
    expect(bot.errors).toMatchObject([{ code: 50001 }]);
  });
});

describe("after a restart", () => {
  async function restarted(spec, shared) {
    const pipeline = shared ? { questionStore: createMemoryQuestionStore() } : {};
    const setup = { pipeline, options: { textCommands: false } };
    const before = await startDialog([spec], setup);
    await before.slash(spec.name);
    return [await startDialog([spec], setup), before.latest()];
  }

  test("a click is told that its question has expired, or with a store runs it", async () => {
    for (const [shared, answer] of [
      [false, "(That button has expired.)"],
      [true, "Deleted."],
    ]) {
      const [bot, question] = await restarted(wipe(), shared);
      expect([seenBy(await bot.click(question, "yes")), labelsOf(question)]).toEqual([[answer], []]);
    }
  });

  test("a modal still opens, and a private question is answered in private", async () => {
    const [bot, question] = await restarted(hello(ephemeral), true);
    expect(controlsOf(question)[0].custom_id).toMatch(new RegExp(`^pcf:${users.ada.id}:pc1a`));
    expect(seenBy(await bot.submit(await bot.click(question, "Answer"), "Ada"))).toEqual(["(Hi Ada.)"]);
  });
});

describe("a text is entered in a modal", () => {
  const hide = (who, deny) => (discord) => (discord.overwrite(channels.general, who, { deny }), {});
  test.each<[string, any, any]>([
    ["without Message Content", { client: { intents: ["Guilds", "GuildMessages"] } }, () => ({})],
    ["with textCommands: false", { options: { textCommands: false } }, () => ({})],
    ["in a user install", {}, userInstall],
    ["between two users", {}, () => ({ channel: { id: newId(), type: 1 }, context: 2 })],
    ["in a channel that the bot cannot see", {}, hide(users.bot, Can.ViewChannel)],
    ["where the user cannot write", {}, hide(users.ada, Can.SendMessages)],
    [
      "in a private thread",
      {},
      (discord) => ({ channel: discord.openThread(channels.general, { type: 12 }) }),
    ],
  ])("%s", async (_, setup, arrange) => {
    const bot = await startDialog([hello()], setup);
    const place = arrange(bot.discord);
    const [question] = (await bot.slash("hello", {}, place)).messages;
    expect([question.content, labelsOf(question)]).toEqual(["Your name?", ["Answer", "cancel"]]);
    const other = await bot.click(question, "Answer", { ...place, from: users.sam });
    expect([other.modal, seenBy(other)]).toEqual([undefined, ["(That button is for someone else.)"]]);
    const opened = await bot.click(question, "Answer", place);
    expect(opened.modal).toMatchObject({ title: "Answer", components: [{ content: "Your name?" }, {}] });
    expect(seenBy(await bot.submit(opened, "Ada", place))).toEqual(["Hi Ada."]);
    expect([labelsOf(question), bot.errors, bot.discord.refused]).toEqual([[], [], []]);
  });

  test("but typed where the bot reads it", async () => {
    const bot = await startDialog([hello()]);
    for (const place of [{}, { channel: channels.dm }]) {
      const [question] = (await bot.slash("hello", {}, place)).messages;
      expect([question.content, labelsOf(question)]).toEqual([
        'Your name? (Type your answer, or "cancel".)',
        ["cancel"],
      ]);
      expect(await bot.say("Ada", place)).toBe("Hi Ada.");
    }
  });
});

test.each([
  [5, [2]],
  [30, [3, 3, 2]],
  [130, [3, 3, 3, 3, 2]],
])("%i choices are buttons or menus", async (count, types) => {
  const choices = Array.from({ length: count }, (_, n) => (n ? `c${n}` : "long ".repeat(30).trim())) as any;
  const pick = arg.enum(choices).prompt({ kind: "select", message: "Which?" });
  const bot = await startDialog([hello({ args: { name: pick } })]);
  const [question] = await bot.write("!hello");
  expect(question.components.slice(0, types.length).map(({ components }) => components[0].type)).toEqual(
    types,
  );
  expect(question.content).toContain(choices[0]);
  expect([seenBy(await bot.click(question, "c4")), bot.trouble()]).toEqual([["Hi c4."], []]);
});

describe("a private question", () => {
  test("is not answered by a line in the channel, and all that follows is private", async () => {
    const bot = await startDialog([hello({ ...ephemeral, confirm: "Sure?" })]);
    const [question] = (await bot.slash("hello")).messages;
    expect([question.ephemeral, await bot.say("Ada")]).toEqual([true, ""]);
    expect(seenBy(await bot.submit(await bot.click(question, "Answer"), "Ada"))).toEqual(["(Sure?)"]);
    expect(await bot.say("yes")).toBe("");
    expect([seenBy(await bot.click(bot.latest(), "yes")), bot.trouble()]).toEqual([["(Hi Ada.)"], []]);
  });

  test("follows a command's own private deferral", async () => {
    const run = async (ctx) => (
      await ctx.interaction.deferReply({ flags: 64 }),
      `${await ctx.ask("Sure?", arg.boolean())}!`
    );
    const bot = await startDialog([asks(run)]);
    bot.discord.interact(2, slashData("go"));
    bot.live.click(await shown(bot, "Sure?"), "yes");
    expect((await shown(bot, "true!")).ephemeral).toBe(true);
  });
});

describe("a question that Discord makes private, in a server that denies Use External Apps,", () => {
  const denied = () => ({ ...userInstall(), member: { ...member(users.ada), permissions: "3072" } });

  test("is answered by a modal and by a click", async () => {
    const [bot, place] = [await startDialog([hello({ confirm: "Sure?" })]), denied()];
    const call = await bot.slash("hello", {}, place);
    expect(seenBy(call)).toEqual(["(Your name?)"]);
    await bot.submit(await bot.click(bot.latest(), "Answer", place), "Ada", place);
    expect([seenBy(await bot.click(bot.latest(), "yes", place)), bot.trouble()]).toEqual([["(Hi Ada.)"], []]);
  });

  test("lets ctx.ask go on", async () => {
    const run = async (ctx) => `${await ctx.ask("Sure?", arg.boolean())}!`;
    const [bot, place] = [await startDialog([asks(run)]), denied()];
    bot.discord.interact(2, slashData("go"), place);
    bot.live.click(await shown(bot, "Sure?"), "yes", place);
    expect([(await shown(bot, "true!")).ephemeral, bot.trouble()]).toEqual([true, []]);
  });
});

describe.each([
  ["text", "line"],
  ["text", "button"],
  ["text", "modal"],
  ["slash", "line"],
  ["slash", "button"],
  ["slash", "modal"],
])("after ctx.ask in a %s command is answered by a %s", (how, by) => {
  const mod = { from: users.mod };
  /** Calls the command, and gives the bot's last word after `change` and the answer. */
  async function outcome(access, change = (_discord) => {}) {
    const run = async (ctx) => (
      await ctx.ask("Why?", by === "button" ? arg.boolean() : arg.string()),
      "Ran."
    );
    const intents = ["Guilds", "GuildMessages", ...(by === "modal" ? [] : ["MessageContent"])];
    const bot = await startDialog([asks(run, { access })], { client: { intents } });
    if (how === "text") bot.discord.write(`<@${users.bot.id}> go`, mod);
    else bot.discord.interact(2, slashData("go"), mod);
    const question = await shown(bot, "Why?");
    change(bot.discord);
    if (by === "line") bot.discord.write("Spam.", mod);
    else if (by === "button") bot.live.click(question, "yes", mod);
    else {
      const call = bot.live.click(question, "Answer", mod);
      await until(() => call.modal);
      bot.live.submit(call, "Spam.", mod);
    }
    await until(() => bot.latest() !== question);
    await bot.close();
    expect(bot.errors).toEqual([]);
    return bot.latest().content;
  }

  test("a member who keeps their role goes on, and one who has lost it is refused", async () => {
    const access = [memberPermissions("BanMembers")];
    expect(await outcome(access)).toBe("Ran.");
    expect(await outcome(access, (discord) => discord.changeMember(users.mod, { roles: [] }))).toBe(
      "You need these permissions here: Ban Members.",
    );
  });

  test("a check of the user's still has the kind of event that made the call", async () => {
    const id = (ctx) => (how === "text" ? ctx.message.author.id : ctx.interaction.user.id);
    expect(await outcome([(ctx) => id(ctx) === users.mod.id])).toBe("Ran.");
  });
});

test("a click that answers a text command is judged by its own permissions, not by the cache", async () => {
  const run = async (ctx) => (await ctx.ask("Sure?", arg.boolean()), runs++, "Ran.");
  const bot = await startDialog([asks(run, { access: [memberPermissions("BanMembers")] })]);
  bot.discord.write("!go", { from: users.mod });
  const stale = { ...member(users.mod, [roles.mods]), permissions: "3072" };
  bot.live.click(await shown(bot, "Sure?"), "yes", { from: users.mod, member: stale });
  await until(() => bot.discord.posted.length === 2);
  expect([bot.latest().content, runs]).toEqual(["You need these permissions here: Ban Members.", 0]);
});

describe("ctx.ask", () => {
  const twice = async (ctx) =>
    `${await ctx.ask("One?", arg.boolean())} ${await ctx.ask("Two?", arg.boolean())}!`;

  test("leaves a click with nothing but its acknowledgement", async () => {
    const bot = await startDialog([asks(twice)]);
    bot.discord.write("!go");
    const first = await shown(bot, "One?");
    const call = bot.live.click(first, "yes");
    await shown(bot, "Two?");
    await bot.settled(call);
    expect([call.acks, call.messages, labelsOf(first), bot.trouble()]).toEqual([[6], [], [], []]);
  });

  test("outlasts the first token by the newer ones, in private and in a user install", async () => {
    const run = async (ctx) => {
      for (let n = 0; n < 7; n++) await ctx.ask(`Step ${n}?`, arg.boolean());
      return "Finished.";
    };
    const bot = await startDialog([asks(run, ephemeral)]);
    const place = userInstall();
    bot.discord.interact(2, slashData("go"), place);
    for (let n = 0; n < 7; n++) {
      const question = await shown(bot, `Step ${n}?`);
      await until(
        () => !n || [...bot.discord.sent.values()].filter((each) => labelsOf(each).length).length === 1,
      );
      bot.discord.clock.now += 10 * MINUTE;
      bot.live.click(question, "yes", place);
    }
    expect([(await shown(bot, "Finished.")).ephemeral, bot.trouble()]).toEqual([true, []]);
  });

  test("goes on in the channel when typed answers outlast the token", async () => {
    const bot = await startDialog([asks(twice)]);
    bot.discord.interact(2, slashData("go"));
    const first = await shown(bot, "One?");
    bot.discord.clock.now += 16 * MINUTE;
    bot.discord.write("yes");
    await shown(bot, "Two?");
    bot.discord.write("no");
    await shown(bot, "true false!");
    expect([labelsOf(first), bot.errors]).toEqual([[], []]);
  });

  test("says so when a private reply comes too late", async () => {
    const run = async (ctx) => (
      await ctx.ask("One?"),
      void ctx.reply({ content: "Secret.", flags: "Ephemeral" })
    );
    const bot = await startDialog([asks(run)]);
    bot.discord.interact(2, slashData("go"));
    await shown(bot, "One?");
    bot.discord.clock.now += 16 * MINUTE;
    expect(await bot.say("x")).toBe(
      `<@${users.ada.id}> A private reply came too late to be shown. Run the command again.`,
    );
    expect(bot.errors).toMatchObject([{ message: expect.stringContaining("15 minutes") }]);
  });

  test("that times out stops the command, and loses its buttons", async () => {
    const run = async (ctx) => (await ctx.ask("One?", arg.boolean(), { timeout: 1 }), runs++);
    const bot = await startDialog([asks(run)]);
    bot.discord.write("!go");
    const question = await shown(bot, "One?");
    await shown(bot, "No answer came in time");
    await until(() => !labelsOf(question).length);
    expect(runs).toBe(0);
  });

  test.each(["text", "slash"])("of a %s command does not hold up close()", async (how) => {
    const bot = await startDialog([asks(twice)], { pipeline: { questionTimeout: 60 * MINUTE } });
    if (how === "text") bot.discord.write("!go");
    else bot.discord.interact(2, slashData("go"));
    const question = await shown(bot, "One?");
    await bot.close();
    expect([labelsOf(question), bot.discord.sent.size, bot.trouble()]).toEqual([[], 1, []]);
  });
});

test("a click is acknowledged while its run waits in a queue", async () => {
  const [started, finish] = [gate(), gate()];
  const use = createPipeline().wrap(Serialize(() => "all"));
  const bot = await startDialog([wipe(), asks(() => (started.open(), finish.opened))], {
    pipeline: { use },
    options: { deferAfter: 2500 },
  });
  const [question] = await bot.write("!wipe");
  bot.discord.write("!go", { from: users.sam });
  await started.opened;
  let deferred;
  bot.client.on("interactionCreate", (interaction: any) => {
    const { deferUpdate } = interaction;
    interaction.deferUpdate = () => ((deferred = true), deferUpdate());
    setImmediate(() => (deferred ??= false));
  });
  const call = bot.discord.interact(3, pressOf(question, "yes"), { on: question });
  await until(() => call.acks.length);
  expect([deferred, runs]).toEqual([true, 0]);
  finish.open();
  await bot.settled(call);
  expect(seenBy(call)).toEqual(["Deleted."]);
});

test("of two connections on a client, only one answers a click", async () => {
  const bot = await startDialog([wipe()]);
  const commands = createRegistry<any>().add(hello({ confirm: "Sure?" }));
  const onError = (error) => bot.errors.push(error);
  const second = connectDiscord(bot.client, createCommandPipeline(commands), { commands, onError });
  bot.discord.write("!wipe");
  bot.live.click(await shown(bot, "Delete"), "yes");
  await shown(bot, "Deleted.");
  bot.discord.interact(3, { custom_id: 'pc1c:"hello",{"name":"Ada"}', component_type: 2 });
  bot.live.click(await shown(bot, "Sure?"), "yes");
  await shown(bot, "Hi Ada.");
  const gone = await bot.press('pc1c:"gone"');
  await second.close();
  expect([seenBy(gone), bot.discord.sent.size, bot.trouble()]).toEqual([
    ["(That button has expired.)"],
    5,
    [],
  ]);
});

describe("a value survives the replay", () => {
  const args = {
    member: discordArg.member(),
    user: discordArg.user(),
    role: discordArg.role(),
    channel: discordArg.channel(),
    file: discordArg.attachment(),
  };
  const all = wipe({
    args,
    run: (ctx, { member, user, role, channel, file }) =>
      [member.displayName, user.username, role.name, channel.name, file.name].join(),
  });
  const expected = "Sam,outsider,Mods,lounge,a.txt";
  const file = attachment("a.txt");
  const options = {
    member: { type: 6, value: users.lurker.id },
    user: { type: 6, value: users.outsider.id },
    role: { type: 8, value: roles.mods.id },
    channel: { type: 7, value: channels.lounge.id },
    file: { type: 11, value: file.id, file },
  };
  const line = `!wipe lurker ${users.outsider.id} Mods lounge`;
  const quote = wipe({
    meta: { discord: { menu: "Quote" } },
    args: { it: discordArg.message() },
    run: (ctx, { it }) => it.content,
  });

  test("of slash options", async () => {
    const bot = await startDialog([all]);
    await bot.slash("wipe", options);
    expect([seenBy(await bot.click(bot.latest(), "yes")), bot.trouble()]).toEqual([[expected], []]);
  });

  test("of slash options in a user install, where nothing can be fetched", async () => {
    const bot = await startDialog([all]);
    const [place, id] = [userInstall(), newId()];
    const data = slashData("wipe", { ...options, channel: { type: 7, value: id } });
    data.resolved.channels[id] = { id, type: 0, name: "lounge", permissions: String(Can.ViewChannel) };
    await bot.interact(2, data, place);
    expect([seenBy(await bot.click(bot.latest(), "yes", place)), bot.trouble()]).toEqual([[expected], []]);
  });

  test("and is not asked about again when only its details have changed", async () => {
    const many = wipe({ args: { who: discordArg.member().variadic() } });
    for (const [spec, text, answer] of [
      [all, line, expected.replace("Sam", "Renamed")],
      [many, "!wipe lurker mod", "Deleted."],
    ] as const) {
      const bot = await startDialog([spec]);
      const [question] = await bot.write(text, { attachments: [file] });
      bot.discord.changeMember(users.lurker, { nick: "Renamed" });
      bot.discord.overwrite(channels.lounge, users.sam, { deny: Can.Connect });
      expect(seenBy(await bot.click(question, "yes"))).toEqual([answer]);
    }
  });

  test("of slash options, by a typed answer", async () => {
    const bot = await startDialog([all]);
    await bot.slash("wipe", options);
    expect(await bot.say("yes")).toBe(expected);
  });

  test("of a text command with an upload, which another upload does not replace", async () => {
    const bot = await startDialog([all]);
    const [question] = await bot.write(line, { attachments: [file] });
    expect(seenBy(await bot.click(question, "yes"))).toEqual([expected]);
    await bot.write(line, { attachments: [file] });
    expect(await bot.say("yes", { attachments: [attachment("b.txt")] })).toBe(expected);
  });

  test("of an upload, or of none, through two questions whose answers have uploads", async () => {
    const args = { name, file: discordArg.attachment({ optional: true }) };
    const bot = await startDialog([wipe({ args, run: (ctx, { file }) => file?.name ?? "None." })]);
    for (const attachments of [[file], []]) {
      await bot.write("!wipe", { attachments });
      await bot.write("Ada", { attachments: [attachment("b.txt")] });
      expect(await bot.say("yes")).toBe(attachments.length ? "a.txt" : "None.");
    }
  });

  test("of an upload in another process, unless its message has gone", async () => {
    const setup = { pipeline: { questionStore: createMemoryQuestionStore() } };
    const [before, after] = [await startDialog([all], setup), await startDialog([all], setup)];
    const [lost] = await before.write(line, { attachments: [file] });
    expect(seenBy(await after.click(lost, "yes"))).toEqual([expect.stringContaining("no longer there")]);
    const [question] = await before.write(line, { attachments: [file] });
    for (const [id, written] of before.discord.written) after.discord.written.set(id, written);
    expect(seenBy(await after.click(question, "yes"))).toEqual([expected]);
  });

  test("of a message that was replied to, whatever the answer replies to", async () => {
    const bot = await startDialog([quote]);
    const to = ({ id }) => ({
      type: 19,
      message_reference: { message_id: id, channel_id: channels.general.id },
    });
    const [question] = await bot.write("!wipe", to(bot.discord.write("Original.", { from: users.sam })));
    expect(await bot.say("yes", to(question))).toBe("Original.");
  });

  test("of a context menu's message that the bot cannot fetch, for that user and call alone", async () => {
    const bot = await startDialog([quote]);
    const place = { channel: channels.strict };
    const target = message({ content: "Hidden.", channel_id: channels.strict.id });
    await bot.interact(
      2,
      {
        id: newId(),
        type: 3,
        name: "Quote",
        target_id: target.id,
        resolved: { messages: { [target.id]: target } },
      },
      place,
    );
    const question = bot.latest();
    const other = await bot.press(`pc1c:"wipe",{"it":"${target.id}"}`, { ...place, from: users.sam });
    expect(seenBy(other)).toEqual([expect.stringContaining("There is no message")]);
    expect(seenBy(await bot.click(question, "yes", place))).toEqual(["Hidden."]);
  });
});
