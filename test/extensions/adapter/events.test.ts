import { action, card, createCommandPipeline, createRegistry, readClick } from "pipecmd";
import { connectChat } from "pipecmd/adapter";

class Platform {
  posted = [];
  rates = [{ count: 100, per: 1 }];
  busy = 0;
  quote = "'";
  text = (text) => [text];
  post(to, body) {
    if (this.busy-- > 0) throw new Error("busy");
    this.posted.push(`${to.channel}: ${body}`);
  }
  pace() {
    return this.rates;
  }
  retryAfter() {
    return this.rates[0].per;
  }
  escape(text) {
    return this.quote + text;
  }
}

function start(run) {
  const platform = new Platform();
  const errors = [];
  const commands = createRegistry<any>().add({ name: "go", run });
  const onError = (error) => errors.push(error.message);
  const chat: any = connectChat(platform, createCommandPipeline(commands), { prefix: "!", onError });
  const receive = (channel, fields, event = {}) =>
    chat.receive(
      { platform: "test", user: { id: "ada", name: "ada" }, channel: { id: channel }, ...fields },
      { to: { channel }, ...event },
    );
  return { platform, chat, receive, errors };
}

test("a platform may be a class whose methods use `this`", async () => {
  const { platform, receive, errors } = start((ctx) => ctx.escape("hi"));
  platform.busy = 1;
  await receive("a", { input: "!go" });
  expect([platform.posted, errors]).toEqual([["a: 'hi"], []]);
});

test("the same id in another channel is no redelivery", async () => {
  const { platform, receive } = start(() => "hi");
  for (const channel of ["a", "b", "a"]) await receive(channel, { input: "!go" }, { id: 1 });
  expect(platform.posted).toEqual(["a: hi", "b: hi"]);
});

test("the lines to type in answer to a click have the connection's prefix, unless the click has one", async () => {
  const { platform, receive } = start(() => card({ actions: [action("Again", "go")] }));
  platform.quote = "";
  await receive("a", readClick('pc1c:"go"'));
  await receive("a", { ...readClick('pc1c:"go"'), prefix: "/" });
  expect(platform.posted).toEqual(["a: Again: !go", "a: Again: /go"]);
});

test("a destination without a channel is named, and nothing is posted", async () => {
  const { platform, chat, errors } = start(() => "hi");
  expect(await chat.send("a", "hi")).toBe(false);
  expect(() => chat.receive({ input: "!go" })).toThrow("{ to: { channel } }");
  expect([platform.posted, errors]).toEqual([[], [expect.stringContaining("{ channel }")]]);
});

test("a refusal that comes after the message was sent goes to onError", async () => {
  const { chat, errors } = start(() => "hi");
  expect(await chat.send({ channel: "a" }, "hi")).toBe(true);
  chat.refused({ channel: "a" }, "You are muted.");
  expect(errors).toEqual(["The platform refused a message in a: You are muted."]);
});

test("a platform's method that is replaced later, as by a spy, is the one that is called", async () => {
  const answers = [];
  const platform = {
    text: (text) => [text],
    question: ({ line }) => [line],
    post: () => "m1",
    removeButtons: (_message, _answer): unknown => undefined,
  };
  const commands = createRegistry<any>().add({ name: "wipe", confirm: "Sure?", run: () => "Wiped." });
  const chat = connectChat<any, any, any, any>(platform, createCommandPipeline(commands));
  platform.removeButtons = (_, answer) => answers.push(answer);
  const fields = { platform: "mine", user: { id: "1", name: "ada" }, channel: { id: "a" } };
  for (const input of ["!wipe", "yes"]) await chat.receive({ ...fields, input }, { to: { channel: "a" } });
  await chat.close();
  expect(answers).toEqual(["yes"]);
});
