// A bot in the layout that docs/reference/storage.md recommends, on a real file.
import { mkdirSync, rmdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { jest } from "@jest/globals";
import { CommandError, createPipeline, Timeout } from "pipecmd";
import { createLowDBCooldownStore, createLowDBQuestionStore, LowDBTransaction } from "pipecmd/lowdb";
import { chatWith } from "../../builtin/questions/bot.js";
import { gate, user } from "../../support/bot.js";
import { until } from "./fake-disk.js";
import { onDisk } from "./on-disk.js";

const SORRY = "Sorry, something went wrong.";
const disk = onDisk();

/** Without `initial`, it opens the file as the last shop left it. */
async function shop(initial?, options?) {
  const db = await disk.open(initial);
  const use = createPipeline<any>().wrap(LowDBTransaction(db, options)).wrap(Timeout(50_000));
  const [entered, held] = [gate(), gate()];
  const pay = ({ db: { data } }) => ((data.coins -= data.price), `Paid ${data.price}.`);
  const canPay = () => {
    if (db.data.coins < db.data.price) throw new CommandError("Too poor.");
    return true;
  };
  async function reprice(ctx) {
    entered.open();
    await held.opened;
    ctx.db.data.price = 999;
  }
  const specs = [
    { name: "buy", confirm: () => `Buy for ${db.data.price}?`, use, run: pay },
    { name: "pay", checks: [canPay], use, run: pay },
    { name: "reprice", use, run: reprice },
    { name: "price", use, run: (ctx) => `${ctx.db.data.price} each.` },
    { name: "coins", use, run: (ctx) => `${ctx.db.data.coins} coins.` },
    { name: "daily", cooldown: { uses: 1, per: 3_600_000 }, run: () => "Here." },
  ];
  const stores = { questionStore: createLowDBQuestionStore(db), cooldownStore: createLowDBCooldownStore(db) };
  return { db, entered: entered.opened, release: held.open, ...chatWith(specs, stores) };
}

test("a price that changes while a yes waits for its transaction is asked about anew", async () => {
  const { say, entered, release } = await shop({ coins: 1000, price: 10 });
  expect(await say("!buy")).toMatch("Buy for 10?");
  const repriced = say("!reprice", user("seller"));
  await entered;
  const answered = say("yes");
  await until(() => !disk.stored()["pipecmd:questions"]);
  // This write ends after those that took the question away, so the yes is waiting by then.
  await say("!daily", user("other"));
  release();
  await repriced;
  expect([await answered, disk.stored().coins]).toEqual([expect.stringContaining("Buy for 999?"), 1000]);
  expect([await say("yes"), disk.stored().coins]).toEqual(["Paid 999.", 1]);
});

test("a check on the balance holds for 50 calls at once", async () => {
  const { say } = await shop({ coins: 100, price: 10 });
  const replies = await Promise.all(Array.from({ length: 50 }, (_, n) => say("!pay", user(`${n}`))));
  expect(replies.sort()).toEqual([...Array(10).fill("Paid 10."), ...Array(40).fill("Too poor.")]);
  expect(disk.stored().coins).toBe(0);
});

test("50 confirmations that were posted together each run once after a restart", async () => {
  const users = Array.from({ length: 50 }, (_, n) => user(`${n}`));
  const first = await shop({ coins: 1000, price: 10 });
  await Promise.all(users.map((each) => first.say("!buy", each)));
  await first.db.close();
  const { say } = await shop();
  await Promise.all([...users, ...users].map((each) => say("yes", each)));
  expect(disk.stored()).toEqual({ coins: 500, price: 10 });
});

test("a user who has filled the queue gives way to another", async () => {
  const { say, send, db, entered, release } = await shop({ coins: 5, price: 10 }, { maxQueue: 4 });
  const ending = async (ctx) => (await send("!coins", ctx)).result.data.reason?.code ?? "ran";
  const repriced = say("!reprice");
  await entered;
  const flood = Array.from({ length: 5 }, () => ending(user("ada")));
  await flood[4];
  const others = [ending(user("bo")), ending(user("bo")), ending(user("bo"))];
  await others[2];
  release();
  await Promise.all([repriced, db.close()]);
  expect(await Promise.all(flood)).toEqual(["ran", "ran", "queueFull", "queueFull", "queueFull"]);
  expect(await Promise.all(others)).toEqual(["ran", "ran", "queueFull"]);
});

describe("while the disk refuses writes", () => {
  // Each write begins by making this file.
  const temporary = () => join(dirname(disk.file), ".db.json.writing");
  const breakDisk = () => mkdirSync(temporary());
  let logged;
  beforeEach(() => void (logged = jest.spyOn(console, "error").mockImplementation(() => undefined)));
  afterEach(() => logged.mockRestore());

  test("commands that save nothing work, even for a user with an open question", async () => {
    const { say } = await shop({ coins: 100, price: 10 });
    await say("!buy");
    breakDisk();
    const replies = [];
    for (const line of ["!ping", "!coins", "!pay", "!daily", "!coins"]) replies.push(await say(line));
    expect(replies).toEqual(["pong", "100 coins.", SORRY, SORRY, "100 coins."]);
  });

  test("a run that only reads fails only if it has read a change that was lost", async () => {
    const { say } = await shop({ coins: 100, price: 10 });
    await say("!pay");
    breakDisk();
    const lines = ["!daily", "!coins", "!pay", "!price", "!coins"];
    const replies = await Promise.all(lines.map((line, n) => say(line, user(`${n}`))));
    expect(replies).toEqual([SORRY, "90 coins.", SORRY, "10 each.", SORRY]);
  });

  test("a first look at db.data during a write that fails does not stop later reads", async () => {
    const { say, db } = await shop({ coins: 100, price: 10 });
    const write = db.adapter.write.bind(db.adapter);
    jest.spyOn(db.adapter, "write").mockImplementationOnce((data) => (db.data, write(data)));
    breakDisk();
    expect([await say("!daily"), await say("!coins")]).toEqual([SORRY, "100 coins."]);
  });

  test("nothing is confirmed, and a question that was open can be answered afterwards", async () => {
    const { say } = await shop({ coins: 100, price: 10 });
    await say("!buy");
    breakDisk();
    expect([await say("yes"), await say("!buy", user("bo"))]).toEqual([SORRY, SORRY]);
    rmdirSync(temporary());
    expect([await say("yes", user("bo")), await say("yes"), await say("yes")]).toEqual(["", "Paid 10.", ""]);
    expect(disk.stored().coins).toBe(90);
  });
});
