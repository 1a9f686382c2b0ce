// A server on stdio, for a child process.
import { once } from "node:events";
import { Readable } from "node:stream";
import { arg, createRegistry, type ConversationContext } from "pipecmd";
import { serveMcp } from "pipecmd/mcp";

const commands = createRegistry<ConversationContext>();
commands.add({
  name: "noisy",
  run() {
    console.log("logged");
    process.stdout.write("no line end");
    setTimeout(() => console.log("later"));
    return "clean";
  },
});
commands.add({
  name: "stream",
  async run() {
    const lines = Readable.from(Array(5).fill("x".repeat(500_000)));
    lines.pipe(process.stdout);
    await once(lines, "end");
    return "piped";
  },
});
commands.add({ name: "big", run: () => "é".repeat(500_000) });
commands.add({ name: "secret", flags: { token: arg.string().env("SECRET") }, run: (_, args) => args });
commands.add({ name: "wipe", confirm: "Wipe?", run: () => "wiped" });
commands.add({ name: "greet", run: async (ctx) => `Hello, ${await ctx.ask("Who?")}` });
commands.add({
  name: "hang",
  async run(ctx, _, { signal }) {
    const busy = setInterval(() => undefined, 1000);
    ctx.progress("Hanging");
    await once(signal, "abort");
    clearInterval(busy);
    console.log("aborted");
  },
});
commands.add({ name: "quit", run: () => (void server.close(), "bye") });
commands.add({ name: "halt", run: () => (void server.close({ timeout: 500 }), "soon") });

const server = serveMcp({ name: "fixture", version: "1.0.0", commands });
await server.closed;
console.error("closed");
