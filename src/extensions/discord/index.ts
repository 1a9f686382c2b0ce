export { discordArg } from "./arguments.js";
export { botPermissions, dmOnly, guildOnly, guildOwner, memberPermissions } from "./checks.js";
export { connectDiscord, type DiscordConnection, type DiscordOptions } from "./connect.js";
export type { DiscordContext, DiscordReply } from "./context.js";
export { customId } from "./custom-id.js";
export { toSlashCommands } from "./definitions.js";
export type { DiscordMeta } from "./layout.js";
export { mentionPrefix } from "./mention-prefix.js";
export { publishCommands, type PublishOptions, type PublishResult } from "./publish.js";
