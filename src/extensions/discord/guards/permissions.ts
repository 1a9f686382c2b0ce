// Works out a member's permissions in a channel, by the rules in Discord's "Permissions" topic.
import {
  PermissionFlagsBits,
  PermissionsBitField,
  type GuildBasedChannel,
  type GuildMember,
} from "discord.js";

/** What a member's roles and the channel's overwrites grant; nothing if the channel's overwrites are not known. */
export function permissionsIn(channel: GuildBasedChannel, member: GuildMember): bigint {
  const { guild } = member;
  const overwrites = (channel.isThread() ? channel.parent : channel)?.permissionOverwrites.cache;
  if (!overwrites) return 0n;
  if (member.id === guild.ownerId) return PermissionsBitField.All;

  const roles = member.roles.cache;
  let held = 0n;
  for (const role of roles.values()) held |= role.permissions.bitfield;
  if (held & PermissionFlagsBits.Administrator) return PermissionsBitField.All;

  const everyone = overwrites.get(guild.id);
  if (everyone) held = (held & ~everyone.deny.bitfield) | everyone.allow.bitfield;
  let [denied, allowed] = [0n, 0n];
  for (const { id, deny, allow } of overwrites.values()) {
    if (id === guild.id || !roles.has(id)) continue;
    denied |= deny.bitfield;
    allowed |= allow.bitfield;
  }
  held = (held & ~denied) | allowed;
  const own = overwrites.get(member.id);
  return own ? (held & ~own.deny.bitfield) | own.allow.bitfield : held;
}
