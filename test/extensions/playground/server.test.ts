import { once } from "node:events";
import { connect as openSocket } from "node:net";
import i18next from "i18next";
import { arg, createPipeline, helpCommand, success } from "pipecmd";
import { I18n } from "pipecmd/i18next";
import { startPlayground } from "pipecmd/playground";
import { until } from "../../support/redis.js";
import { createBot, serve } from "./bot.js";
import { ask, connect, textOf } from "./client.js";

async function open(pipelineOptions = {}, options = {}) {
  const made = createBot(pipelineOptions);
  const playground = await serve(made.bot, options);
  return { ...made, ...playground, ...(await connect(playground.url)) };
}

describe("the server", () => {
  test("serves the page under a strict policy, with Preact's licence", async () => {
    const { url } = await serve(createBot().bot);
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    const { headers } = await ask(url, "/", undefined, { origin: undefined });
    expect(headers["content-security-policy"]).toMatch(
      /^default-src 'none'; script-src 'self';.*frame-ancestors 'none'/,
    );
    expect(await textOf(await ask(url, "/page.js"))).toMatch(/^\/\*! Includes Preact[^]*MIT License/);
  });

  test("runs nothing for another host or origin, or for a request that is malformed", async () => {
    const { url, seen, origin, say } = await open();
    const line = { ...origin, text: "!say hi" };
    const other = `example.invalid:${new URL(url).port}`;
    const cases: any[] = [
      [403, "/", undefined, { host: other, origin: undefined }],
      [403, "/api/send", line, { host: other, origin: `http://${other}` }],
      [403, "/api/send", line, { origin: "http://example.invalid" }],
      [403, "/api/send", line, { origin: "http://127.0.0.1:1" }],
      [403, "/api/send", line, { origin: "null" }],
      [403, "/api/send", line, { origin: undefined }],
      [403, "/api/updates", {}, { origin: "http://example.invalid" }],
      [415, "/api/send", line, { "content-type": "text/plain" }],
      [413, "/api/send", { ...line, more: "x".repeat(33_000) }],
      [400, "/api/send", { ...line, text: "x".repeat(4001) }],
      [400, "/api/send", "{"],
      [400, "/api/send", "null"],
      [404, "/api/send", { ...line, user: "nobody" }],
      [404, "/api/click", { user: "ada", message: 9, action: 0 }],
      [404, "/api/constructor", {}],
      [404, "/package.json"],
      [400, "/api/user", { id: "x", name: "X", permissions: "*", locale: "" }],
      [400, "/api/user", { id: "x", name: "X", permissions: null, locale: "not a tag" }],
      [400, "/api/channel", { id: "general" }],
    ];
    for (const [status, path, body, headers] of cases)
      expect([path, headers, (await ask(url, path, body, headers)).statusCode]).toEqual([
        path,
        headers,
        status,
      ]);
    await say("!say still here");
    expect([...seen.messages.values()].map(({ text }) => text)).toEqual(["!say still here", "still here"]);
  });

  test("limits its history, runs, channels and pages", async () => {
    const { url, call, say, origin } = await open();
    for (let count = 0; count < 100; count++) await call("send", { ...origin, text: "!say hi" });
    await say("!say last");
    expect([(await connect(url)).seen.messages.size, await call("trace", { run: 1 })]).toEqual([200, null]);
    for (let count = 0; count < 50; count++) await call("send", { ...origin, text: "!work" });
    await expect(say("!work")).rejects.toThrow("429 50 runs are in progress");
    for (let count = 2; count < 20; count++) await call("channel", { id: `c${count}` });
    await expect(call("channel", { id: "more" })).rejects.toThrow("20 channels");
    await Promise.all([connect(url), connect(url)]);
    expect(await textOf(await ask(url, "/api/updates", {}))).toMatch(/open in 4 other tabs/);
  });

  test("drops the connection after its 64th", async () => {
    const port = Number(new URL((await serve(createBot().bot)).url).port);
    const sockets: any[] = [];
    while (sockets.length < 65) {
      sockets.unshift(openSocket(port, "127.0.0.1").resume());
      await once(sockets[0], "connect");
    }
    await until(() => sockets[0].destroyed);
    expect(sockets.filter(({ destroyed }) => !destroyed)).toHaveLength(64);
    for (const socket of sockets) socket.destroy();
  });

  test("names a port that is in use, and passes over one that was not asked for", async () => {
    const { bot } = createBot();
    const first = await serve(bot, { port: undefined });
    const { port } = new URL(first.url);
    await expect(serve(bot, { port: Number(port) })).rejects.toThrow(`port ${port} is in use`);
    expect((await serve(bot, { port: undefined })).url).not.toBe(first.url);
  });

  test("ends the runs that wait when it closes", async () => {
    const ended: string[] = [];
    const use = createPipeline().wrap(async (ctx, next) => void ended.push((await next()).type));
    const { say, close } = await open({ use });
    expect((await say("!age"))[0].state).toBe("waiting");
    await Promise.all([close(), close()]);
    expect(ended).toEqual(["cancelled"]);
  });

  test("drains the runs that work but not those that wait, and closes within a timeout", async () => {
    const errors: string[] = [];
    const onError = ({ message }) => errors.push(message);
    const { say, call, origin, commands, work, drain, close } = await open({}, { onError });
    await say("!age", { user: "bob" });
    await call("send", { ...origin, text: "!work" });
    const order: string[] = [];
    const drained = drain().then(() => order.push("drained"));
    await say("!say hi");
    order.push("finished");
    work.finish();
    await drained;
    expect(order).toEqual(["finished", "drained"]);
    commands.add({ name: "hang", run: () => new Promise(() => {}) });
    await call("send", { ...origin, text: "!hang" });
    await close({ timeout: 20 });
    expect(errors).toEqual([expect.stringContaining("gave up after 20 ms")]);
  });

  test.each([
    [undefined, {}, "give it a pipeline"],
    [createPipeline(), { port: 70_000 }, "port must be"],
    [createPipeline(), { host: "x" }, '"host" is not known'],
    [createPipeline(), { commands: [] }, "give it a registry"],
    [createPipeline(), { context: { user: { id: 1 } } }, "context.user needs"],
  ])("refuses bad options %#", (pipeline: any, options: any, message) =>
    expect(startPlayground(pipeline, options)).rejects.toThrow(message),
  );
});

describe("the chat", () => {
  test("starts from the author's context", async () => {
    const context = {
      user: { id: "7", name: "Kim" },
      channel: { id: "lobby" },
      guild: { id: "g" },
      locale: "fr",
    };
    const { say } = await open({}, { context });
    expect((await say("!where"))[1].text).toBe("Kim/lobby/g/fr");
    expect((await say("!where", { user: "bob", channel: "direct" }))[1].text).toBe("Bob/direct//fr");
  });

  test("puts a user's permissions in the place of the bot's own, for guards and completion", async () => {
    const { say, setUser, call, origin } = await open({ getPermissions: () => ["*"] });
    expect((await say("!purge"))[1].text).toBe("Purged.");
    expect(await call("complete", { ...origin, text: "!pu" })).toEqual(["!purge"]);
    await setUser({ permissions: [] });
    expect(await say("!purge")).toMatchObject([{ notes: [] }, { kind: "refusal" }]);
    expect(await call("complete", { ...origin, text: "!pu" })).toEqual([]);
  });

  test("says what to write when a stage has dropped the permissions", async () => {
    const known = ([name]) => name !== "assumedPermissions";
    const use = (ctx) => success(Object.fromEntries(Object.entries(ctx).filter(known as any)));
    const { say, setUser } = await open({ use });
    await setUser({ permissions: ["*"] });
    expect((await say("!purge"))[0].notes).toEqual([
      expect.stringMatching(/did not reach Permissions.*provide/),
    ]);
  });

  test("speaks a user's language, or says why not", async () => {
    const instance = i18next.createInstance();
    await instance.init({
      lng: "en",
      resources: { en: { pipecmd: {} }, de: { pipecmd: { error: "Hoppla." } } },
    });
    const { say, setUser, seen } = await open({ use: I18n(instance) });
    expect(seen.setup.lacks).toEqual({ permissions: false, translation: false });
    await setUser({ locale: "de-at" });
    expect(await say("!boom")).toMatchObject([{ notes: [] }, { text: "Hoppla." }]);
    await setUser({ locale: "ja" });
    expect((await say("!boom"))[0].notes).toEqual([expect.stringContaining('I18n used "en" instead of')]);
  });

  test("keeps a password out of the line, the refusal and the trace", async () => {
    const { say, call } = await open();
    const messages = await say("!login hunter2");
    expect(messages).toMatchObject([{ text: "!login [hidden]" }, { kind: "refusal" }]);
    expect(JSON.stringify([messages, await call("trace", { run: 1 })])).not.toContain("hunter2");
  });

  test("shows a line that only looks as if it had a secret", async () => {
    const { say, commands } = await open();
    commands.add({ name: "price", args: "<token>", run: (ctx, { token }) => token });
    for (const line of ["!price BTC", "the price is too high"]) expect((await say(line))[0].text).toBe(line);
    expect((await say("!price k3y-9f8e7d"))[0].text).toBe("!price [hidden]");
    expect((await say("bto login swordfish"))[0].text).toBe("bto login [hidden]");
  });

  test("never sends the password of a line whose prefix is a word", async () => {
    const texts: string[] = [];
    const { url } = await serve(createBot({ prefix: "hey bot " }).bot);
    await (await connect(url, ({ text }) => texts.push(text))).say("hey bot login swordfish");
    expect(texts[0]).toBe("hey bot login [hidden]");
    expect(texts.join()).not.toContain("swordfish");
  });

  test("completes only what the bot's own permissions let a user run", async () => {
    const { call, origin } = await open({
      getPermissions: ({ user }) => (user.id === "ada" ? ["mod.*"] : []),
    });
    expect(await call("complete", { ...origin, text: "!pu" })).toEqual(["!purge"]);
    expect(await call("complete", { ...origin, user: "bob", text: "!pu" })).toEqual([]);
  });

  test("gives a reason for having no offers only if completion failed or lacked a field", async () => {
    const errors: string[] = [];
    const { call, origin, commands } = await open({}, { onError: (error) => errors.push(error.name) });
    const item = arg.string().complete((_, ctx: any) => ctx.shop.items);
    commands.add({ name: "sell", args: { item }, run() {} }, helpCommand(commands));
    const offers = (text) => call("offers", { ...origin, text });
    expect((await offers("!sell ")).problem).toMatch(/reading 'items'.*ctx\.shop/);
    expect(errors).toEqual(["TypeError"]);
    expect(await offers("!help zzz")).toEqual({ words: [], from: 6 });
  });

  test("marks each wrong answer to a stored question as refused, the last one too", async () => {
    const { say, seen } = await open();
    for (const line of ["!wipe", "maybe", "perhaps", "who knows"]) await say(line);
    const lines = [...seen.messages.values()].filter(({ kind }) => kind === "line");
    expect(lines.map(({ refused }) => typeof refused)).toEqual(["undefined", "string", "string", "string"]);
  });

  test("offers a card's files as downloads, up to a size", async () => {
    const { say, url } = await open();
    const [small, big] = (await say("!show <b>"))[1].card.files;
    const response = await ask(url, small.url);
    expect([response.headers["content-disposition"], await textOf(response)]).toEqual(["attachment", "<b>"]);
    expect(big).toEqual({ name: "big.bin", size: 1_000_001 });
  });

  test("serves a pipeline without commands, and reports the errors that nothing dealt with", async () => {
    const errors: string[] = [];
    const pipeline = createPipeline(
      (ctx: any) => (ctx.reply("x".repeat(50_003)), Promise.reject(new Error("no"))),
    );
    const { say, seen } = await connect(
      (await serve(pipeline, { onError: (error) => errors.push(error.message) })).url,
    );
    expect(seen.setup).toMatchObject({ commands: null, lacks: { permissions: true, translation: true } });
    expect(await say("hi")).toMatchObject([
      { state: "error" },
      { text: expect.stringMatching(/x… \(3 more characters/) },
    ]);
    expect(errors).toEqual(["no"]);
  });
});
