// The other tests prove something only if the stand-in refuses what Discord refuses.
import { once } from "node:events";
import { Routes } from "discord.js";
import { slashData, startClient, until } from "./harness.js";
import { users } from "./stand-in/world.js";

test("it refuses a long or empty message, and a second or late acknowledgement", async () => {
  const { discord, client } = await startClient();
  const next = async () => {
    const call = discord.interact(2, slashData("go"));
    return [(await once(client, "interactionCreate"))[0], call];
  };
  const [late, lateCall] = await next();
  const [twice] = await next();
  await expect(twice.reply("a".repeat(2001))).rejects.toMatchObject({ code: 50035 });
  await expect(twice.reply(" ")).rejects.toMatchObject({ code: 50006 });
  const both: any[] = await Promise.allSettled([twice.deferReply(), twice.reply("a")]);
  expect(both.flatMap(({ reason }) => reason?.code ?? [])).toEqual([40060]);
  await until(() => discord.clock.now - lateCall.sentAt > 3000);
  await expect(late.reply("a")).rejects.toMatchObject({ code: 10062 });
});

test("it refuses bad definitions", async () => {
  const { client } = await startClient();
  const node = (type, name, more = {}) => ({ type, name, description: "x", ...more });
  const put = (more) =>
    client.rest.put(Routes.applicationCommands(users.bot.id), { body: [node(1, "go", more)] });
  await put({});
  for (const fault of [
    { name: "Go" },
    { description: "" },
    { options: [node(3, "a"), node(3, "b", { required: true })] },
    { options: [node(1, "a"), node(3, "b")] },
    { options: [node(2, "a", { options: [node(2, "b")] })] },
    { options: Array.from({ length: 26 }, (_, index) => node(3, `a${index}`)) },
  ])
    await expect(put(fault)).rejects.toMatchObject({ code: 50035 });
});
