// Works out a member's permissions in a channel, by the rules in Discord's "Permissions" and "Threads" topics.
import {
  ChannelType,
  PermissionFlagsBits as Can,
  PermissionsBitField,
  type GuildBasedChannel,
  type GuildMember,
  type PermissionsString,
} from "discord.js";

/** What the rules need to know of a channel. */
export interface ChannelTraits {
  type: ChannelType;
  locked?: boolean | null | undefined;
}

/** These belong to the server as a whole, so no overwrite can grant them. */
const SERVER_WIDE =
  Can.Administrator |
  Can.KickMembers |
  Can.BanMembers |
  Can.ModerateMembers |
  Can.ManageGuild |
  Can.ViewAuditLog |
  Can.ViewGuildInsights |
  Can.ViewCreatorMonetizationAnalytics |
  Can.ChangeNickname |
  Can.ManageNicknames |
  Can.ManageGuildExpressions |
  Can.CreateGuildExpressions;
/** These act on voice channels only, so a text channel's visibility has no bearing on them. */
const VOICE =
  Can.Connect |
  Can.Speak |
  Can.Stream |
  Can.UseVAD |
  Can.PrioritySpeaker |
  Can.RequestToSpeak |
  Can.MuteMembers |
  Can.DeafenMembers |
  Can.MoveMembers |
  Can.UseSoundboard |
  Can.UseExternalSounds;
/** These are used on the server's roles and events, whichever channel the command came from. */
const USED_ELSEWHERE = SERVER_WIDE | Can.ManageRoles | Can.ManageEvents | Can.CreateEvents;
/** What a message may hold. */
export const MESSAGE_CONTENT =
  Can.EmbedLinks |
  Can.AttachFiles |
  Can.MentionEveryone |
  Can.SendTTSMessages |
  Can.SendVoiceMessages |
  Can.SendPolls |
  Can.UseExternalEmojis |
  Can.UseExternalStickers;
const THREADS = [ChannelType.PublicThread, ChannelType.PrivateThread, ChannelType.AnnouncementThread];

const managers = /* @__PURE__ */ new WeakMap<GuildMember, GuildMember["roles"]>();

/** discord.js builds a new manager at each read of `member.roles`. It holds no roles itself, so one is enough. */
function rolesOf(member: GuildMember): GuildMember["roles"] {
  let manager = managers.get(member);
  if (!manager) managers.set(member, (manager = member.roles));
  return manager;
}

/** What is left of `held` for a member whose timeout ends at `until`. */
export function afterTimeout(held: bigint, until: number | null | undefined): bigint {
  if (!until || until <= Date.now() || held & Can.Administrator) return held;
  return held & (Can.ViewChannel | Can.ReadMessageHistory);
}

/**
 * What a member's roles, the channel's overwrites and a timeout leave; nothing if the overwrites are not known.
 * A permission that is held may still be useless without another: see `missingIn`.
 */
export function permissionsIn(channel: GuildBasedChannel, member: GuildMember): bigint {
  const { guild } = member;
  const overwrites = (channel.isThread() ? channel.parent : channel)?.permissionOverwrites.cache;
  if (!overwrites) return 0n;
  if (member.id === guild.ownerId) return PermissionsBitField.All;

  const roles = rolesOf(member).cache;
  let base = 0n;
  for (const role of roles.values()) base |= role.permissions.bitfield;
  if (base & Can.Administrator) return PermissionsBitField.All;

  let held = base;
  if (overwrites.size) {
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
    if (own) held = (held & ~own.deny.bitfield) | own.allow.bitfield;
    held &= base | ~SERVER_WIDE;
  }
  return afterTimeout(held, member.communicationDisabledUntilTimestamp);
}

/** The permissions that it takes to use `wanted` in a channel. */
function requiredIn({ type, locked }: ChannelTraits, wanted: bigint): bigint {
  const voice = type === ChannelType.GuildVoice || type === ChannelType.GuildStageVoice;
  const local = wanted & ~USED_ELSEWHERE & (voice ? wanted : ~VOICE);
  if (!local) return wanted;
  let required = wanted | Can.ViewChannel;
  if (voice && wanted & (VOICE | Can.ManageChannels | Can.ReadMessageHistory)) required |= Can.Connect;
  if (wanted & MESSAGE_CONTENT) required |= Can.SendMessages;
  if (!THREADS.includes(type) || !(required & (Can.SendMessages | Can.SendMessagesInThreads)))
    return required;
  return (required & ~Can.SendMessages) | Can.SendMessagesInThreads | (locked ? Can.ManageThreads : 0n);
}

/** What someone who has `held` must be given before they can use `wanted` in a channel, if its kind is known. */
export function missingIn(channel: ChannelTraits | undefined, held: bigint, wanted: bigint): bigint {
  if (held & Can.Administrator) return 0n;
  return (channel ? requiredIn(channel, wanted) : wanted) & ~held;
}

/** What the cache says that the bot holds in a channel; everything where the cache cannot tell. */
export function heldByBot(channel: GuildBasedChannel): bigint {
  // Discord reports changes to the bot's own member whatever the intents, so this entry is current.
  const bot = channel.guild.members.cache.get(channel.client.user.id);
  if (!bot || bot.partial || (channel.isThread() && !channel.parent)) return PermissionsBitField.All;
  return permissionsIn(channel, bot);
}

export function botLacks(channel: GuildBasedChannel, wanted: bigint): bigint {
  return missingIn(channel, heldByBot(channel), wanted);
}

export function permissionNames(bits: bigint): PermissionsString[] {
  return new PermissionsBitField(bits).toArray();
}
