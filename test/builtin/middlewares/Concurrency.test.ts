import { cancel, fail } from "pipecmd";
import { botWith, gate, settle, user } from "../../support/bot.js";

test.each([["done"], [cancel("no")], [fail("bad")]])(
  "a slot is held until the run ends with %j, then freed",
  async (end) => {
    const { open, opened } = gate();
    const { outcome } = botWith([{ name: "a", concurrency: { max: 2 }, run: (ctx) => ctx.wait ?? "ran" }]);
    const held = [outcome("!a", { wait: opened }), outcome("!a", { wait: opened })];
    await settle();
    expect([await outcome("!a"), await outcome("!a", user("2"))]).toEqual(["busy", "ran"]);
    open(end);
    await Promise.all(held);
    expect(await Promise.all([outcome("!a"), outcome("!a")])).toEqual(["ran", "ran"]);
  },
);

test("a parent's limit covers subcommands, and a busy subcommand gives the parent's slot back", async () => {
  const { open, opened } = gate();
  const run = (ctx) => ctx.wait ?? "ran";
  const { outcome } = botWith([
    {
      name: "a",
      concurrency: { max: 2, scope: "global" },
      run,
      subcommands: { b: { concurrency: { max: 1 }, run } },
    },
  ]);
  const first = outcome("!a b", { wait: opened });
  await settle();
  expect([await outcome("!a b"), await outcome("!a")]).toEqual(["busy", "ran"]);
  const second = outcome("!a", { wait: opened });
  expect(await outcome("!a b", user("2"))).toBe("busy");
  open("done");
  expect([await first, await second]).toEqual(["done", "done"]);
});

test("a busy call costs no cooldown", async () => {
  const { open, opened } = gate();
  const { outcome } = botWith([
    { name: "a", concurrency: { max: 1 }, cooldown: { uses: 2, per: 60_000 }, run: () => opened },
  ]);
  const first = outcome("!a");
  expect(await outcome("!a")).toBe("busy");
  open("ran");
  expect([await first, await outcome("!a")]).toEqual(["ran", "ran"]);
});
