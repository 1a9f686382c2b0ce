export { discordArg } from "./arguments/types.js";
export { botPermissions, dmOnly, guildOnly, guildOwner, memberPermissions } from "./guards/checks.js";
export { connectDiscord, type DiscordConnection, type DiscordOptions } from "./connect.js";
export type { DiscordContext, DiscordReply } from "./context.js";
export { customId } from "./custom-id.js";
export { toSlashCommands } from "./slash/definitions.js";
export type { DiscordMeta } from "./slash/layout.js";
export { mentionPrefix } from "./mention-prefix.js";
export { publishCommands, type PublishOptions, type PublishResult } from "./slash/publish.js";
