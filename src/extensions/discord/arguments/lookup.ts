// Finds what a mention, an id or a name stands for. A throw here is a usage error that the user sees.
import { RESTJSONErrorCodes, type Guild, type GuildMember } from "discord.js";
import { printable, splitText, type ChatContext } from "../../../index.js";
import { eventOf } from "../context.js";
import { say, type MessageCode } from "../messages.js";

/** The requests that the arguments of one message or interaction may cause. */
const MAX_LOOKUPS = 25;
const SEARCH_LIMIT = 100;
/** No username or nickname is longer: 32 characters, each of which may be two UTF-16 units. */
const MAX_NAME = 64;
const NOT_FOUND: readonly unknown[] = [
  RESTJSONErrorCodes.UnknownUser,
  RESTJSONErrorCodes.UnknownMember,
  RESTJSONErrorCodes.UnknownMessage,
];

type Report = (error: unknown, ctx: unknown) => void;
const reporters = /* @__PURE__ */ new WeakMap<object, Report>();
const lookups = /* @__PURE__ */ new WeakMap<object, number>();

/** Says where the failed requests for an event's arguments go, since a parser can only throw at the user. */
export function reportLookups(event: object, report: Report): void {
  reporters.set(event, report);
}

/**
 * Makes a function that tells the developer, once, of a context with no Discord event. A parser can only throw at
 * the user, and such a run has no connection whose `onWarning` could be called.
 */
export function misuseWarner(type: string): (ctx: ChatContext) => void {
  let warned = false;
  return (ctx) => {
    if (warned || eventOf(ctx)) return;
    warned = true;
    console.warn(
      `pipecmd/discord: discordArg.${type}() can find nothing in a run that connectDiscord did not start, such as ` +
        "one in a queue worker or on another platform. Take the id as text there.",
    );
  };
}

export function refusal(ctx: ChatContext, code: MessageCode, typed = "", params = {}): Error {
  const [head = "", more] = splitText(typed.slice(0, 80), { maxLength: 60 });
  const value = printable(head, { singleLine: true }) + (more ? "…" : "");
  return new Error(say(ctx, code, { value, ...params }));
}

export function guildOf(ctx: ChatContext): Guild {
  const guild = eventOf(ctx)?.guild;
  if (!guild) throw refusal(ctx, ctx.guild ? "discordUnavailable" : "discordGuildOnly");
  return guild;
}

/** The id in a mention that starts with one of `sigils`, or a bare id. */
export function idIn(text: string, ...sigils: string[]): string | undefined {
  const [, sigil = "", mentioned, bare] = /^(?:<([@!&#]+)(\d{17,20})>|(\d{17,20}))$/.exec(text) ?? [];
  const id = sigils.includes(sigil) ? mentioned : bare;
  return id && BigInt(id) < 2n ** 63n ? id : undefined;
}

/** Asks Discord; gives nothing if it knows no such thing. */
export async function request<Found>(
  ctx: ChatContext,
  typed: string,
  ask: () => Promise<Found>,
): Promise<Found | undefined> {
  const event = eventOf(ctx) ?? ctx;
  const count = (lookups.get(event) ?? 0) + 1;
  if (count > MAX_LOOKUPS) throw refusal(ctx, "discordTooManyLookups", typed, { max: MAX_LOOKUPS });
  lookups.set(event, count);
  try {
    return await ask();
  } catch (error) {
    if (NOT_FOUND.includes((error as { code?: unknown }).code)) return undefined;
    reporters.get(event)?.(error, ctx);
    throw refusal(ctx, "discordLookupFailed", typed);
  }
}

/** The form in which typed text and names are compared. */
export function fold(name: string): string {
  return name.normalize("NFKC").toLowerCase();
}

/** The one candidate that has the typed name, with or without its `@` or `#`. More than one is a refusal. */
export function named<Candidate>(
  ctx: ChatContext,
  typed: string,
  candidates: Iterable<Candidate>,
  namesOf: (candidate: Candidate) => (string | null)[],
): Candidate | undefined {
  // No name on Discord comes near this length, and normalising a long text is slow.
  if (typed.length > 1024) return undefined;
  const bare = (name: string): string => fold(name).replace(/^[@#]/, "");
  const wanted = bare(typed);
  const [found, other] = [...candidates].filter((each) =>
    namesOf(each).some((name) => name && bare(name) === wanted),
  );
  if (other) throw refusal(ctx, "discordAmbiguous", typed);
  return found;
}

export async function findMember(typed: string, ctx: ChatContext): Promise<GuildMember | undefined> {
  const { members } = guildOf(ctx);
  const id = idIn(typed, "@", "@!");
  if (id) {
    const cached = members.cache.get(id);
    return cached && !cached.partial ? cached : request(ctx, typed, () => members.fetch(id));
  }
  const query = typed.replace(/^@/, "");
  if (!query.trim() || query.length > MAX_NAME) return undefined;
  // The cache holds only some members, so a name that is unique there may not be unique in the server.
  const found = await request(ctx, typed, () => members.search({ query, limit: SEARCH_LIMIT, cache: false }));
  if (found?.size === SEARCH_LIMIT) throw refusal(ctx, "discordAmbiguous", typed);
  const candidates = new Map([...members.cache, ...(found ?? [])]).values();
  // The search covers usernames and nicknames, of which the cache may hold old ones, but not display names.
  return named(ctx, typed, candidates, ({ id, user, nickname }) =>
    found?.has(id) ? [user.username, user.globalName, nickname] : [user.globalName],
  );
}
