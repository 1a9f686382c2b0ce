import { connectDiscord } from "pipecmd/discord";
import { adapterChecks } from "pipecmd/testing";
import { controlsOf } from "./dialog.js";
import { features } from "./features.js";
import { startClient } from "./harness.js";
import { channels, users } from "./stand-in/world.js";

const people = { ada: users.ada, bob: users.sam, bot: users.bot };

/** Markdown as a reader sees it: code as it is, an escaped mark as itself, and no other mark. */
const rendered = (text) =>
  text?.replace(/```\n([^]*?)```|\\(.)|[*_~`]/g, (_, code, escaped) => code ?? escaped ?? "");

function seenOf(entry) {
  const { type, id, content, embeds = [], files = [], flags, allowed_mentions: allowed } = entry;
  const inEmbeds = embeds.flatMap(({ title, description, fields = [], footer }) => [
    ...[title, description, ...fields.flatMap(({ name, value }) => [name, value])].map(rendered),
    footer?.text,
  ]);
  return {
    type,
    id,
    text: [rendered(content), ...inEmbeds, ...files.map(({ text }) => text)].join("\n"),
    buttons: controlsOf(entry).map(({ label, custom_id }) => ({ label, id: custom_id })),
    pings: /@everyone|<@/.test(content ?? "") && allowed?.parse?.length !== 0,
    private: Boolean(flags & 64),
  };
}

async function start() {
  const { discord, client } = await startClient();
  const presses = [];
  let latest;
  return {
    channelId: channels.general.id,
    connect: (pipeline, options) => connectDiscord(client, pipeline, options),
    say: (text, user) => (latest = discord.write(text, { from: people[user] })),
    redeliver: () => discord.repeat(latest),
    press(messageId, custom_id, user) {
      const fields = { on: discord.sent.get(messageId), from: people[user] };
      presses.push(discord.interact(3, { custom_id, component_type: 2 }, fields));
    },
    acknowledged: () => presses.filter(({ acks }) => acks.length).length,
    seen: () => discord.history.map(seenOf),
    stop: () => expect(discord.refused).toEqual([]),
  };
}

const markup = `@everyone <@${users.sam.id}> **bold** _it_ \`code\` \\`;
for (const { name, skip, run } of adapterChecks(
  { features: { ...features, closeTimeout: true, shares: true }, markup, start },
  { timeout: 30_000 },
))
  if (!skip) test(name, run, 120_000);
