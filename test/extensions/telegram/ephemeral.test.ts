import { action, arg, card, pages } from "pipecmd";
import { start, stopAll } from "./harness.js";
import { until } from "./stand-in/server.js";
import { ada, group, me } from "./stand-in/world.js";

afterEach(stopAll);

const privately = { chat: group, receiver_user: me };
const balance = { name: "balance", run: () => card({ text: "90", files: [{ name: "a.txt", data: "a" }] }) };
const receivers = ({ sent }) => [
  ...new Set(sent.map(({ receiver_user }) => receiver_user?.id ?? "everybody")),
];

test("only its sender sees the text, files and refusals that answer an ephemeral command", async () => {
  const { say, telegram } = await start([balance, { name: "pay", args: "<sum>", run: () => "Paid" }]);
  expect(await say("/balance", privately)).toEqual(["90", "a.txt"]);
  expect(await say("/pay", privately)).toEqual([expect.stringContaining("sum is missing")]);
  expect(receivers(telegram)).toEqual([ada.id]);
});

test("its questions are answered in private only, and its pages turn in place", async () => {
  const args = { list: arg.string().prompt({ kind: "input", message: "Which?" }) };
  const top = {
    name: "top",
    args: "[page:integer]",
    run: (ctx, { page }) => pages(["one", "two"], { page, size: 1 }),
  };
  const wipe = { name: "wipe", args, confirm: "Sure?", run: (ctx, { list }) => `Wiped ${list}` };
  const { say, press, last, telegram } = await start([wipe, top], { privacy: false });
  await say("/wipe", privately);
  expect(await say("todo", { ...privately, replyTo: last() })).toEqual(["Sure?"]);
  const question = last();
  expect(await say("yes", { chat: group })).toEqual([]);
  expect(await press("yes")).toEqual(["Wiped todo"]);
  expect([question.text, question.reply_markup]).toEqual(["Sure?\n→ yes", undefined]);
  await say("/top", privately);
  expect(await press("Next")).toEqual([]);
  expect(last().text).toContain("two");
  expect(receivers(telegram)).toEqual([ada.id]);
});

test("its progress is private, and is deleted", async () => {
  const run = async (ctx) => (ctx.progress("Working"), await until(() => telegram.sent.length), "Done");
  const { say, telegram } = await start([{ name: "work", run }]);
  await say("/work", privately);
  expect(telegram.sent).toMatchObject([{ text: "Working", deleted: true }, { text: "Done" }]);
  expect(receivers(telegram)).toEqual([ada.id]);
});

test("after 15 seconds an admin bot still answers in private, and another bot not at all", async () => {
  const { say, telegram, errors } = await start([{ name: "ping", run: () => "pong" }]);
  const late = { ...privately, date: Math.floor(Date.now() / 1000) - 20 };
  expect(await say("/ping", late)).toEqual([]);
  expect(errors.splice(0)).toEqual([expect.stringContaining("not enough rights")]);
  telegram.ranks.set(`${group.id} ${me.id}`, { status: "administrator" });
  expect(await say("/ping", late)).toEqual(["pong"]);
  expect(receivers(telegram)).toEqual([ada.id]);
  expect(telegram.faults.splice(0)).toHaveLength(3);
});

test("a click on an ephemeral message that the bot can no longer read is answered in private", async () => {
  const menu = { name: "menu", run: () => card({ text: "Menu", actions: [action("Balance", "balance")] }) };
  const { say, after, last, telegram } = await start([menu, balance]);
  await say("/menu", privately);
  const [[button]] = last().reply_markup.inline_keyboard;
  const inaccessible = { chat: group, message_id: 0, date: 0 };
  expect(await after(() => telegram.callBack(button.callback_data, inaccessible))).toEqual(["90", "a.txt"]);
  expect(receivers(telegram)).toEqual([ada.id]);
});
