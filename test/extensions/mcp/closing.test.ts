import { once } from "node:events";
import { createRegistry } from "pipecmd";
import { accept, closeAll, PROTOCOLS, refusal, serve, textOf, until } from "./support.js";

afterEach(closeAll);

function setUp() {
  const releases: (() => void)[] = [];
  const seen: string[] = [];
  const commands = createRegistry().add(
    { name: "ping", run: () => "pong" },
    { name: "hold", run: () => new Promise((resolve) => releases.push(() => resolve("released"))) },
    { name: "wipe", confirm: "Sure?", run: () => void seen.push("wiped") },
    { name: "echo", run: (ctx) => ctx.ask("Say?") },
    {
      name: "copy",
      async run(ctx, _, { signal }) {
        ctx.reply("Copied one.");
        seen.push("copying");
        await once(signal, "abort");
        signal.throwIfAborted();
      },
    },
  );
  return { releases, seen, ...serve({ commands }) };
}

describe.each(PROTOCOLS)("with a %s client", (protocol) => {
  test("drain() waits for a running call but for no form, and calls are still taken", async () => {
    const { join, service, releases, seen } = setUp();
    let answer;
    const { text } = await join(protocol, () => new Promise((resolve) => (answer = resolve)));
    const calls = [text("echo"), text("hold")];
    await until(() => answer && releases.length);
    const drained = service.drain().then(() => seen.push("drained"));
    expect([await text("ping"), seen]).toEqual(["pong", []]);
    releases[0]();
    await drained;
    answer(accept("hi"));
    expect(await Promise.all(calls)).toEqual(["hi", "released"]);
  });

  test("a timeout, even in a second close(), aborts a call and tells its client", async () => {
    const { join, service, seen, errors } = setUp();
    const { call } = await join(protocol);
    const copying = call("copy");
    await until(() => seen.length);
    const first = service.close();
    expect(await call("ping")).toMatchObject(refusal("The server is shutting down."));
    await Promise.all([first, service.close({ timeout: 200 })]);
    const result = await copying;
    expect([result.isError, textOf(result), errors]).toEqual([
      true,
      "Copied one.\nThe server is shutting down, so the command was stopped before it had finished.",
      [],
    ]);
  });

  test("close({ timeout }) gives up on a command that ignores its signal, and reports it", async () => {
    const { join, service, releases, errors } = setUp();
    const failed = (await join(protocol)).call("hold").catch((error) => error);
    await until(() => releases.length);
    await service.close({ timeout: 50 });
    expect(await failed).toMatchObject({ message: expect.stringMatching(/closed/i) });
    expect(errors).toMatchObject([{ message: expect.stringContaining("gave up") }]);
  });
});

test.each(["wipe", "echo"])("close() withdraws a 2025 client's form of %s, and says why", async (name) => {
  const { join, service, seen } = setUp();
  let form;
  const { call } = await join("2025", (_, signal) => once((form = signal), "abort").then(() => accept(true)));
  const asking = call(name);
  await until(() => form);
  await service.close();
  expect(await asking).toMatchObject(refusal("The server is shutting down."));
  expect([form.reason, seen]).toEqual([expect.stringContaining("abort"), []]);
});

test("a wrong timeout is refused, and closes nothing", async () => {
  const { join, service } = setUp();
  await expect(service.close({ timeout: -1 })).rejects.toThrow("timeout must be");
  expect(await (await join()).text("ping")).toBe("pong");
});
