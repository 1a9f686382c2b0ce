import { action, arg, card, CommandError, createMemoryQuestionStore, link, pages } from "pipecmd";
import { MODES, start, stopAll } from "./harness.js";
import { Refusal } from "./stand-in/rules.js";
import { until, withResolvers } from "./stand-in/server.js";
import { bob, channel, forum, group } from "./stand-in/world.js";

afterEach(stopAll);

const showing = (options) => ({ name: "show", run: () => card(options) });
const echo = { name: "echo", args: { text: arg.string().rest() }, run: (ctx, { text }) => text };
const top = {
  name: "top",
  args: { page: arg.integer().default(1) },
  run: (ctx, { page }) => pages(["one", "two", "@bobby"], { page, size: 1 }),
};
const wipe = {
  name: "wipe-list",
  args: { list: arg.string().prompt({ kind: "input", message: "Which list?" }) },
  confirm: (ctx, { list }) => `Delete ${list}?`,
  run: (ctx, { list }) => `Deleted ${list}`,
};
const age = { name: "age", run: async (ctx) => `You are ${await ctx.ask("Age?", arg.integer())}` };
const styled = ({ text, entities }) =>
  entities.map(({ type, offset, length }) => [type, text.slice(offset, offset + length)]);

describe.each(MODES)("by %s", (mode) => {
  test("a call from the menu is prompted and confirmed in a group with privacy mode", async () => {
    const { say, press, last, toast } = await start([wipe], { mode });
    await say("/wipe_list@OurBot", { chat: group });
    const question = last();
    expect(question.reply_markup).toEqual({ force_reply: true, selective: true });
    expect(question.reply_to_message.text).toBe("/wipe_list@OurBot");
    expect(await say("theirs", { chat: group, replyTo: question, from: bob })).toEqual([]);
    expect(await say("todo", { chat: group, replyTo: question })).toEqual(["Delete todo?"]);

    const confirmation = structuredClone(last());
    const asked = last();
    expect(await press("yes", { from: bob })).toEqual([]);
    expect(toast()).toMatch(/someone else/i);
    expect(await press("yes")).toEqual(["Deleted todo"]);
    expect([asked.text, asked.reply_markup]).toEqual(["Delete todo?\n→ yes", undefined]);
    expect(await press("yes", { message: confirmation })).toEqual([]);
    expect(toast()).toMatch(/expired/i);
  });

  test("ctx.ask gets its answer, and close does not wait for one", async () => {
    const { say, disconnect } = await start([age], { mode });
    expect(await say("/age")).toEqual([expect.stringContaining("Age?")]);
    expect(await say("30")).toEqual(["You are 30"]);
    await say("/age");
    await disconnect();
  });

  test("a page turn edits the card, even to what it is already", async () => {
    const { say, press, last, telegram } = await start([top], { mode });
    await say("/top", { chat: group });
    const first = structuredClone(last());
    expect(await press("Next")).toEqual([]);
    expect(await press("Next", { message: first })).toEqual([]);
    expect(last().text).toMatch(/^two/);
    expect(telegram.faults.splice(0)).toEqual([expect.stringContaining("not modified")]);
    await press("Next");
    expect(last().text).toMatch(/^@bobby/);
    expect([...telegram.queries.values()].map(({ answered }) => answered)).toEqual([true, true, true]);
  });

  test("a click is answered while its command still runs", async () => {
    const gate = withResolvers();
    const slow = { name: "slow", run: () => gate.promise };
    const { say, telegram } = await start([slow, showing({ actions: [action("Go", "slow")] })], { mode });
    await say("/show");
    const query = await telegram.press("Go");
    await until(() => query.answered);
    gate.resolve();
  });
});

test("a card is styled text, a picture, buttons and files", async () => {
  const { say, telegram } = await start([
    echo,
    showing({
      title: "😀 Top",
      text: "*literal*",
      fields: { Ada: 9 },
      table: [{ name: "@bobby", n: 1 }],
      image: "https://example.com/a.png",
      footer: "End",
      files: [
        { name: 'a;"b"\n.txt', data: "héllo" },
        { name: "empty.txt", data: "" },
      ],
      actions: [
        action("Say", "echo", { text: "hi" }),
        link("Site", "https://example.com/"),
        link("Dev", "http://localhost/"),
      ],
    }),
  ]);
  await say("/show");
  const [message, file] = telegram.sent;
  expect(message.text.split("\n")).toEqual([
    ...["😀 Top", "*literal*", "Ada: 9", "name    n", "@bobby  1", "https://example.com/a.png"],
    ...["empty.txt:", "", "End", "Dev: http://localhost/"],
  ]);
  expect(styled(message)).toEqual([
    ["bold", "😀 Top"],
    ["pre", "name    n\n@bobby  1"],
    ["italic", "End"],
  ]);
  expect(message.link_preview_options.url).toBe("https://example.com/a.png");
  expect(message.reply_markup.inline_keyboard).toMatchObject([
    [{ text: "Say" }, { url: "https://example.com/" }],
  ]);
  expect(file.document).toEqual({ file_name: "a__b__.txt", text: "héllo" });
});

test("what does not fit is split, stored or shown as text", async () => {
  const long = "é".repeat(40);
  const actions = Array.from({ length: 101 }, (_, index) => action(`B${index}`, "echo", { text: long }));
  const table = Array.from({ length: 900 }, (_, index) => [`row${index}`]);
  const { say, press, telegram } = await start([echo, showing({ table, actions })]);
  const texts = await say("/show");
  expect(texts.join("\n").split("\n")).toEqual([...table.flat(), `B100: /echo ${long}`]);
  expect(telegram.sent.map(({ entities }) => entities[0].type)).toEqual(["pre", "pre"]);
  expect(await press("B99")).toEqual([long]);
});

test("a page whose message has gone is sent anew", async () => {
  const { say, press, last, telegram, errors } = await start([top]);
  await say("/top");
  last().deleted = true;
  expect(await press("Next")).toEqual([expect.stringMatching(/^two/)]);
  for (const list of [telegram.faults, errors])
    expect(list.splice(0)).toEqual([expect.stringContaining("not found")]);
});

describe("a click's refusal", () => {
  const button = { actions: [action("Go", "deny")] };
  const denying = (text, first = () => undefined) => ({
    name: "deny",
    async run() {
      await first();
      throw new CommandError(text);
    },
  });

  test("stays private though a lookup came before it", async () => {
    const lookup = () => new Promise((resolve) => setTimeout(resolve, 500));
    const { say, press, toast } = await start([showing(button), denying("No.", lookup)]);
    await say("/show", { chat: group });
    expect([await press("Go"), toast()]).toEqual([[], "No."]);
  });

  test("is posted if the click is too old to answer", async () => {
    const { say, press, telegram } = await start([showing(button), denying("No.")]);
    await say("/show");
    const tooOld = new Refusal("query is too old and response timeout expired or query ID is invalid");
    telegram.before = (method) => method === "answerCallbackQuery" && Promise.reject(tooOld);
    expect(await press("Go")).toEqual(["No."]);
    expect(telegram.faults.splice(0)).toEqual([tooOld.message]);
  });

  test("is never sent to a channel's subscribers", async () => {
    let first = () => undefined;
    const { connection, press, toast, telegram } = await start([denying("No. ".repeat(60), () => first())]);
    await connection.send(channel.id, card(button));
    expect([await press("Go"), toast()]).toEqual([[], expect.stringMatching(/^No\. .*…$/)]);
    first = () => until(() => telegram.queries.get("2").answered);
    expect(await press("Go")).toEqual([]);
  });
});

test("a path with an @ answers a question, and so does /cancel", async () => {
  const { say } = await start([wipe]);
  await say("/wipe_list");
  expect(await say("/home/ada@host")).toEqual(["Delete /home/ada@host?"]);
  expect(await say("/cancel@OurBot")).toEqual(["Cancelled."]);
});

test("a question belongs to its topic", async () => {
  const { say, press, last } = await start([wipe], { privacy: false });
  await say("/wipe-list", { chat: forum, topic: 7 });
  expect(await say("other", { chat: forum, topic: 8 })).toEqual([]);
  expect(await say("general", { chat: forum })).toEqual([]);
  await say("todo", { chat: forum, topic: 7 });
  expect([await press("yes"), last().message_thread_id]).toEqual([["Deleted todo"], 7]);
});

test("a question that follows a click forces a reply from the one who clicked", async () => {
  const { say, press, last } = await start([age, showing({ actions: [action("Go", "age")] })]);
  await say("/show", { chat: group });
  await press("Go", { from: bob });
  expect(last()).toMatchObject({
    entities: [{ type: "text_mention", user: bob }],
    reply_markup: { selective: true },
  });
  expect(await say("7", { chat: group, from: bob, replyTo: last() })).toEqual(["You are 7"]);
});

test("a confirmation outlives a restart", async () => {
  const pipeline = { questionStore: createMemoryQuestionStore() };
  const before = await start([wipe], { pipeline });
  await before.say("/wipe_list todo");
  await before.disconnect();
  const { press } = await start([wipe], { pipeline, on: before.telegram });
  expect(await press("yes")).toEqual(["Deleted todo"]);
});

describe.each([group, channel])("whoever writes as $title", (sender_chat) => {
  const masked = { chat: group, sender_chat };

  test("is asked nothing, since another could answer", async () => {
    const { say, last } = await start([wipe, age]);
    for (const line of ["/wipe_list todo", "/wipe_list", "/age"]) {
      expect(await say(line, masked)).toEqual([expect.stringContaining("your own account")]);
      expect(await say("yes", { ...masked, replyTo: last() })).toEqual([]);
    }
  });

  test("is told so in the catalogue's words", async () => {
    const { say } = await start([wipe], { pipeline: { messages: { telegramAnonymous: "Wer?" } } });
    expect(await say("/wipe_list", masked)).toEqual(["Wer?"]);
  });

  test("gets lines to type in place of buttons that only they could press", async () => {
    const { say } = await start([top]);
    expect(await say("/top", masked)).toEqual([expect.stringContaining("Next: /top 2")]);
  });
});

test("progress is one message, which is edited and then removed", async () => {
  const [first, second] = [withResolvers(), withResolvers()];
  async function run(ctx) {
    ctx.progress("For @bobby", { done: 1, total: 2 });
    await first.promise;
    ctx.progress("For @bobby", { done: 2, total: 2 });
    return second.promise;
  }
  const { telegram, last, connection } = await start([{ name: "work", run }]);
  await telegram.write("/work");
  await until(() => last()?.text === "For @bobby 1/2");
  first.resolve();
  await until(() => last().text === "For @bobby 2/2");
  second.resolve("Done");
  await connection.drain();
  expect(telegram.sent.filter(({ deleted }) => !deleted).map(({ text }) => text)).toEqual(["Done"]);
  expect(telegram.sent).toHaveLength(2);
});

test("actions for which the keyboard has no room are text", async () => {
  const urls = Array.from({ length: 20 }, (_, index) => `https://example.org/${index}?${"a".repeat(600)}`);
  const { say, last } = await start([showing({ actions: urls.map((url) => link("File", url)) })]);
  const inText = (await say("/show")).join("\n").match(/https\S+/g);
  const onButtons = last()
    .reply_markup.inline_keyboard.flat()
    .map(({ url }) => url);
  expect([...onButtons, ...inText]).toEqual(urls);
});

test("a question whose choices do not fit a keyboard is answered by typing", async () => {
  const choices = Array.from({ length: 80 }, (_, index) => `${"药".repeat(40)}${index}`);
  const { say, last } = await start([{ name: "pick", run: (ctx) => ctx.ask("Which?", arg.enum(choices)) }]);
  await say("/pick", { chat: group });
  expect(last().reply_markup).toEqual({ force_reply: true, selective: true });
  expect(await say(choices[79], { chat: group, replyTo: last() })).toEqual([choices[79]]);
});

test("a message to a group that has been upgraded goes to the supergroup", async () => {
  const { telegram, connection, last } = await start([]);
  telegram.chats.set(-55, { id: -55, type: "group", upgradedTo: group.id });
  expect(await connection.send(-55, "Reminder")).toBe(true);
  expect(last()).toMatchObject({ chat: group, text: "Reminder" });
  expect(telegram.faults.splice(0)).toEqual([expect.stringContaining("upgraded")]);
});
