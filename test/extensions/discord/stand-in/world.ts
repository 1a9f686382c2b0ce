// The one server that the stand-in knows, as Discord's API describes it.
import { PermissionFlagsBits as Can } from "discord.js";

/** An id holds the milliseconds since 2015 above its lowest 22 bits, and so is too large for a number. */
export const idAt = (time) => String(BigInt(time - Date.UTC(2015, 0)) << 22n);
let last = 0n;
export function newId() {
  const now = BigInt(idAt(Date.now()));
  return String((last = now > last ? now : last + 1n));
}
export const timestamp = "2024-01-01T00:00:00.000Z";

export const user = (username, more = {}) => ({
  id: newId(),
  username,
  discriminator: "0",
  global_name: null,
  ...more,
});
export const users = {
  bot: user("pipebot", { bot: true }),
  owner: user("owner"),
  mod: user("mod"),
  ada: user("ada", { global_name: "Ada L" }),
  sam: user("sam"),
  /** A member whom the client has not cached, nicknamed "Sam". */
  lurker: user("lurker"),
  outsider: user("outsider"),
};

export const guildId = newId();
const role = (name, permissions, more = {}) => ({
  id: newId(),
  name,
  permissions: String(permissions),
  position: 1,
  colors: {},
  ...more,
});
const BASIC =
  Can.ViewChannel |
  Can.SendMessages |
  Can.SendMessagesInThreads |
  Can.ReadMessageHistory |
  Can.AttachFiles |
  Can.EmbedLinks |
  Can.UseExternalApps;
export const roles = {
  everyone: role("@everyone", BASIC, { id: guildId }),
  bot: role("pipebot", Can.KickMembers, { managed: true, tags: { bot_id: users.bot.id } }),
  mods: role("Mods", Can.BanMembers),
  admins: role("Admins", Can.Administrator),
  red: role("Team", 0n),
  blue: role("team", 0n),
};

const deny = (id, bits) => ({ id, type: 0, allow: "0", deny: String(bits) });
const channel = (name, type, overwrites = []) => ({
  id: newId(),
  guild_id: guildId,
  name,
  type,
  permission_overwrites: overwrites,
});
export const channels = {
  general: channel("general", 0),
  voice: channel("General", 2),
  lounge: channel("lounge", 2),
  secret: channel("secret", 0, [deny(guildId, Can.ViewChannel)]),
  strict: channel("strict", 0, [
    deny(roles.mods.id, Can.BanMembers),
    deny(roles.bot.id, Can.KickMembers),
    deny(guildId, Can.ReadMessageHistory),
  ]),
  dm: { id: newId(), type: 1 },
};

export const member = (of, held = [], nick = null) => ({
  user: of,
  roles: held.map(({ id }) => id),
  nick,
  joined_at: timestamp,
  communication_disabled_until: null,
});
export const members = [
  member(users.bot, [roles.bot]),
  member(users.owner),
  member(users.mod, [roles.mods]),
  member(users.ada, [], "Countess"),
  member(users.sam),
  member(users.lurker, [], "Sam"),
];

export const guild = {
  id: guildId,
  name: "Test",
  owner_id: users.owner.id,
  features: [],
  preferred_locale: "en-US",
  roles: Object.values(roles),
  channels: Object.values(channels).filter((each) => each !== channels.dm),
  members: members.filter((each) => each.user !== users.lurker),
};

export const attachment = (filename) => ({ id: newId(), filename, size: 1, url: "http://127.0.0.1/file" });

export const message = (fields) => ({
  id: newId(),
  type: 0,
  channel_id: channels.general.id,
  author: users.bot,
  timestamp,
  ...fields,
  attachments: fields.attachments ?? [],
});

/** The objects that Discord sends along with the ids in an interaction. */
export function resolve(ids) {
  const pick = (list) =>
    Object.fromEntries(list.filter(({ id }) => ids.includes(id)).map((each) => [each.id, each]));
  return {
    users: pick(Object.values(users)),
    members: Object.fromEntries(
      members.flatMap(({ user, ...rest }) => (ids.includes(user.id) ? [[user.id, rest]] : [])),
    ),
    roles: pick(guild.roles),
    channels: pick(guild.channels),
  };
}
