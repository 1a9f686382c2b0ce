import {
  Attachment,
  BaseChannel,
  ChannelType,
  GuildMember,
  Message,
  Role,
  User,
  type GuildBasedChannel,
} from "discord.js";
import { arg, CommandError, type Arg, type ChatContext, type Parameter } from "../../../index.js";
import { assert, assertOptions } from "../../../shared/options.js";
import { eventOf } from "../context.js";
import { findMember, guildOf, idIn, misuseWarner, named, refusal, request } from "./lookup.js";
import { listNames, say, type MessageCode } from "../messages.js";

/** The `meta` of these types, from which their slash options are derived. */
export interface EntityType {
  discord: "user" | "member" | "role" | "channel" | "message" | "attachment";
  kinds?: readonly ChannelKind[];
  /** Its default stands in for a value that must be given. */
  required?: boolean;
}

type ChannelKind = GuildBasedChannel["type"];
type ChannelOf<Kind, Each = GuildBasedChannel> = Each extends { type: infer Type }
  ? [Extract<Kind, Type>] extends [never]
    ? never
    : Each
  : never;
type Fresh<Value> = Arg<Value, "unmarked", false>;

export function entityTypeOf({ meta }: Pick<Parameter, "meta">): EntityType | undefined {
  return typeof (meta as Partial<EntityType> | undefined)?.discord === "string"
    ? (meta as EntityType)
    : undefined;
}

/** A type that finds its value from text, and takes the objects that `accept` turns into one. */
function entity<Value>(
  meta: EntityType,
  notFound: MessageCode,
  find: (text: string, ctx: ChatContext) => Value | undefined | Promise<Value | undefined>,
  accept: (given: unknown, ctx: ChatContext) => Value | undefined,
): Fresh<Awaited<Value>> {
  const warnOfMisuse = misuseWarner(meta.discord);
  const parse = async (text: string, ctx: ChatContext): Promise<Value> => {
    warnOfMisuse(ctx);
    const found = await find(text, ctx);
    if (!found) throw refusal(ctx, notFound, text);
    return found;
  };
  const fromValue = async (given: unknown, ctx: ChatContext): Promise<Awaited<Value>> => {
    warnOfMisuse(ctx);
    // A number has lost digits of the id that it was, so it is never looked up.
    const id = (given as { id?: unknown }).id;
    const found = accept(given, ctx) ?? (typeof id === "string" ? await find(id, ctx) : undefined);
    if (!found) throw refusal(ctx, notFound, given instanceof User ? given.username : String(id ?? given));
    return await found;
  };
  return arg.custom(parse, { typeName: meta.discord, meta, fromValue });
}

async function findUser(text: string, ctx: ChatContext): Promise<User | undefined> {
  const event = eventOf(ctx);
  if (!event) return undefined;
  const { users, user: bot } = event.client;
  const id = idIn(text, "@", "@!");
  const cached = id && users.cache.get(id);
  if (id) return cached && !cached.partial ? cached : request(ctx, text, () => users.fetch(id));
  if (event.guild) return (await findMember(text, ctx))?.user;
  // The client's cache spans servers, and must not tell a stranger who is in them.
  const present = ["author" in event ? event.author : event.user, bot];
  return named(ctx, text, present, ({ username, globalName }) => [username, globalName]);
}

function findRole(text: string, ctx: ChatContext): Role | undefined {
  const { cache } = guildOf(ctx).roles;
  const id = idIn(text, "@&");
  return id ? cache.get(id) : named(ctx, text, cache.values(), ({ name }) => [name]);
}

function canSee(channel: GuildBasedChannel, { user, channel: here }: ChatContext): boolean {
  if (channel.id === here.id) return true;
  const held = channel.permissionsFor(user.id);
  if (!held?.has("ViewChannel")) return false;
  return (
    channel.type !== ChannelType.PrivateThread ||
    held.has("ManageThreads") ||
    channel.members.cache.has(user.id)
  );
}

function channel<const Kinds extends ChannelKind[]>(
  ...kinds: Kinds
): Fresh<Kinds extends [] ? GuildBasedChannel : ChannelOf<Kinds[number]>>;
function channel(...kinds: ChannelKind[]): Fresh<GuildBasedChannel> {
  const valid = kinds.every((kind) => typeof kind === "number" && kind in ChannelType);
  assert(valid, "discordArg.channel()", "each kind must be a ChannelType, such as ChannelType.GuildText");
  const fits = ({ type }: GuildBasedChannel): boolean => !kinds.length || kinds.includes(type);
  const checked = (found: GuildBasedChannel | undefined, ctx: ChatContext): GuildBasedChannel | undefined => {
    if (!found || fits(found)) return found;
    const names = kinds.map((kind) => ChannelType[kind].replace(/^Guild/, ""));
    throw refusal(ctx, "discordWrongChannel", found.name, { kinds: listNames(names) });
  };
  const find = (text: string, ctx: ChatContext): GuildBasedChannel | undefined => {
    const { cache } = guildOf(ctx).channels;
    const id = idIn(text, "#");
    const visible = [...cache.values()].filter((each) => (!id || each.id === id) && canSee(each, ctx));
    const among = (list: GuildBasedChannel[]): GuildBasedChannel | undefined =>
      id ? list[0] : named(ctx, text, list, ({ name }) => [name]);
    return checked(among(visible.filter(fits)) ?? among(visible), ctx);
  };
  return entity({ discord: "channel", kinds }, "discordNoChannel", find, (given, ctx) => {
    const ours = given instanceof BaseChannel && "guildId" in given && given.guildId === guildOf(ctx).id;
    return ours ? checked(given as GuildBasedChannel, ctx) : undefined;
  });
}

async function findMessage(text: string, ctx: ChatContext): Promise<Message | undefined> {
  const here = eventOf(ctx)?.channel;
  const [, channelId, linked] = /^<?https:\/\/[\w.]+\/channels\/[@\w]+\/(\d+)\/(\d+)>?$/.exec(text) ?? [];
  const id = idIn(linked ?? text);
  if (!here || !id || (channelId && channelId !== here.id)) return undefined;
  // The bot must not read out for a member what the member may not read.
  if (!here.isDMBased() && !here.permissionsFor(ctx.user.id)?.has("ReadMessageHistory")) return undefined;
  return request<Message>(ctx, text, () => here.messages.fetch(id));
}

function attached(ctx: ChatContext): Attachment[] {
  const event = eventOf(ctx);
  return event && "attachments" in event ? [...event.attachments.values()] : [];
}

function attachment(options?: { optional?: false }): Arg<Attachment, "default", false>;
function attachment(options: { optional: boolean }): Arg<Attachment | undefined, "default", false>;
function attachment(options: { optional?: boolean } = {}): Arg<Attachment | undefined, "default", false> {
  assertOptions(options, "discordArg.attachment()", { optional: "boolean" });
  const required = !options.optional;
  const type: Fresh<Attachment | undefined> = entity(
    { discord: "attachment", required },
    "discordNoAttachment",
    (text, ctx) => named(ctx, text, attached(ctx), ({ id, name }) => [id, name]),
    (given) => (given instanceof Attachment ? given : undefined),
  );
  const warnOfMisuse = misuseWarner("attachment");
  // A file is attached, not typed, so text commands get it as the default.
  return type.default((ctx: ChatContext) => {
    warnOfMisuse(ctx);
    const [file, other] = attached(ctx);
    if (!other && (file || !required)) return file;
    const code = other ? "discordNameFile" : "discordAttachFile";
    throw new CommandError(say(ctx, code), { code });
  });
}

/** Argument types for Discord's own things. Text may be a mention, an id or a name that fits only one. */
export const discordArg = {
  /** Any user, whether or not in the server. */
  user: (): Fresh<User> =>
    entity({ discord: "user" }, "discordNoUser", findUser, (given) =>
      given instanceof GuildMember ? given.user : given instanceof User ? given : undefined,
    ),

  /** A member of this server. */
  member: (): Fresh<GuildMember> =>
    entity({ discord: "member" }, "discordNoMember", findMember, (given, ctx) =>
      given instanceof GuildMember && given.guild.id === guildOf(ctx).id ? given : undefined,
    ),

  /** A role of this server. */
  role: (): Fresh<Role> =>
    entity({ discord: "role" }, "discordNoRole", findRole, (given, ctx) =>
      given instanceof Role && given.guild.id === guildOf(ctx).id ? given : undefined,
    ),

  /** A channel of this server that the user can see, of one of these kinds if any are given. */
  channel,

  /** A message of this channel, by its id or link, or the target of a context menu. */
  message: (): Fresh<Message> =>
    entity({ discord: "message" }, "discordNoMessage", findMessage, (given) =>
      given instanceof Message ? given : undefined,
    ),

  /** A file. A text command takes the one that is attached, or the one that is named if there are several. */
  attachment,
};
