import { CommandHandler } from "pipecmd/handler";

test.each([
  ["!ban<@1> <@2> said so", ["<@1>", "<@2> said so"]],
  ["!BAN:Bob alice", ["Bob", "alice"]],
  ['!ban"Ada L"', ["Ada L", undefined]],
])("%j keeps the value that is joined to the name", async (line, args) => {
  const handler = new CommandHandler({ prefix: "!" }).addCommand({
    name: "ban",
    args: "<who> [why]...",
    run: () => undefined,
  });
  expect((await handler.run(line)).data).toMatchObject({ name: "ban", args });
});
