// The `resume` option for a front on Discord.
import { Routes, type Client } from "discord.js";
import { splitText, type CommandSource } from "pipecmd";
import type { CommandQueueOptions } from "pipecmd/bullmq";
import type { DiscordMeta } from "pipecmd/discord";

export function resumeOnDiscord(client: Client, commands: CommandSource): CommandQueueOptions["resume"] {
  return ({ platform, channel }, [root = "", ...names]) => {
    const command = names.reduce(
      (parent, name) => parent?.subcommands.find((each) => each.name === name),
      commands.get(root),
    );
    const isPublic = command?.lineage.every(({ meta }) => !(meta as DiscordMeta)?.discord?.ephemeral);
    if (platform !== "discord" || !isPublic) return undefined;
    return {
      async reply(text) {
        for (const content of splitText(text, { maxLength: 2000, codeFences: true })) {
          const body = { content, allowed_mentions: { parse: [] } };
          await client.rest.post(Routes.channelMessages(channel.id), { body });
        }
      },
      refuse: () => undefined, // An interaction's refusals are private too.
    };
  };
}
