import { runTs } from "../support/process.js";
import { describeWithRedis, until } from "../support/redis.js";

test("without REDIS_URL the example says what it needs", async () => {
  const { status, stderr } = await runTs("examples/workers/main.ts", [], { env: { REDIS_URL: "" } });
  expect([status, stderr]).toEqual([2, expect.stringContaining("set REDIS_URL")]);
});

describeWithRedis("examples/workers", (redis) => {
  test("one front and two workers answer, keep the cooldown, and all end with the input", async () => {
    const main = redis.spawn("examples/workers/main.ts");
    main.child.stdin.write("!ping\n");
    await main.prints(/pong/);
    const workers = async () => `${await redis.admin.client("LIST")}`.match(/name=pipecmd:jobs:/g)?.length;
    await until(async () => (await workers()) === 2);
    main.child.stdin.end("!primes x\n!primes 100\n!primes 1000\n!primes 10\n!primes 10\n");
    await main.closed;
    expect(main.child.exitCode).toBe(0);
    const counting = expect.stringMatching(new RegExp(`^Counting in process (?!${main.child.pid}…)\\d+…$`));
    expect(main.output.trimEnd().split("\n")).toEqual([
      "pong",
      expect.stringMatching(/^below must be a number/),
      "  x",
      "  ^",
      expect.stringMatching(/^Usage: !primes/),
      ...[counting, "There are 25 primes below 100."],
      ...[counting, "There are 168 primes below 1000."],
      ...[counting, "There are 4 primes below 10."],
      expect.stringMatching(/^Slow down/),
    ]);
  }, 120_000);
});
