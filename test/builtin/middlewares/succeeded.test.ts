// A command that has done its work is not reported as failed.
import { jest } from "@jest/globals";
import { createMemoryCooldownStore, createPipeline } from "pipecmd";
import { summary } from "../../support/bot.js";
import { chatWith } from "../questions/bot.js";

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
beforeEach(() => void jest.useFakeTimers());
afterEach(() => void jest.useRealTimers());

test.each([
  [10, 5000, "paid"],
  [10, 11_000, "timeout"],
  [100, 0, "timeout"],
])(
  "under a Timeout of 50 ms, a command of %i ms and a commit of %i ms give %s",
  async (work, commit, outcome) => {
    const use = createPipeline<any>().wrap(async (_, next) => (await next(), void (await sleep(commit))));
    const { send } = chatWith([{ name: "pay", use, run: async () => (await sleep(work), "paid") }], {
      timeout: 50,
    });
    const sent = send("!pay");
    await jest.advanceTimersByTimeAsync(20_000);
    expect(summary((await sent).result)).toBe(outcome);
  },
);

test("a refund that fails does not turn a cooldown's refusal into an error", async () => {
  const logged = jest.spyOn(console, "error").mockImplementation(() => undefined);
  const cooldownStore = {
    take: createMemoryCooldownStore().take,
    refund: () => Promise.reject(new Error("full")),
  };
  const sub = { cooldown: { uses: 5, per: 1000 }, run: () => "ran" };
  const { send } = chatWith(
    [{ name: "a", cooldown: { uses: 1, per: 1000, scope: "global" }, subcommands: { sub } }],
    { cooldownStore },
  );
  await send("!a sub");
  expect([summary((await send("!a sub")).result), logged.mock.calls.length]).toEqual(["cooldown", 1]);
  logged.mockRestore();
});
