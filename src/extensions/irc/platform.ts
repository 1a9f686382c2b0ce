// IRC as the adapter kit needs it: one line a message, with no buttons and no edits.
import { printable } from "../../index.js";
import { joinLines, splitBytes, type ChatPlatform, type Destination, type Rate } from "../adapter/index.js";
import type { IrcClient } from "./client.js";
import type { Sender } from "./sender.js";
import { hasAccount, type People, type Person } from "./people.js";

/** The bytes of a whole line. A server cuts a longer one, or disconnects its sender. */
const MAX_LINE = 512;
/** ChanServ obeys a channel's line that starts like this, as in "!op eve", with the rights of whoever wrote it. */
const SERVICE_COMMAND = /^\s*(?:[!.]|chanserv)/i;
/** Shows as nothing. A formatting code would not do, since a server or a service may strip those. */
const SHIELD = "\u200b";

export interface IrcDestination extends Destination {
  /** The channel or the nick, as it is written in a message. */
  readonly target: string;
  /** For a direct message: whom it is for. */
  readonly person?: Person | undefined;
}

/** The server puts the bot's address in front. Names may change while a reply waits, so the longest are counted. */
function roomIn({ network }: IrcClient, { target, person }: IrcDestination): number {
  const longest = (name: string, usual: number): number =>
    Math.max(Number(network.supports(name)) || 0, usual);
  const address = longest("NICKLEN", 32) + longest("USERLEN", 20) + longest("HOSTLEN", 64);
  const recipient = person ? longest("NICKLEN", 32) : Buffer.byteLength(target);
  return MAX_LINE - address - recipient - ":!~@ PRIVMSG  :\r\n".length;
}

export function createPlatform(
  client: IrcClient,
  sender: Sender,
  people: People,
  pace: readonly Rate[],
): ChatPlatform<IrcDestination, string, void> {
  // A server's flood limit covers the connection. The last rate lets one message at a time wait for its PONG.
  const rates = [...pace, { count: 1, per: 0 }].map((rate, index) => ({ ...rate, key: `${index}` }));

  /** A direct message follows an account to its next nick. It never goes to the next user of the old one. */
  function nickOf(person: Person): string {
    const present = person.gone ? hasAccount(person) && people.find(person.id) : person;
    if (!present) throw new Error(`the nick ${person.nick} may be somebody else's by now`);
    return present.nick;
  }

  return {
    name: "IRC",
    text(text, to) {
      const shield = client.network.isChannelName(to.channel) ? SHIELD : "";
      const maxBytes = roomIn(client, to) - Buffer.byteLength(shield);
      // With no control character left, no text can end the line or start a CTCP.
      const safe = text.replace(/[^\r\n]+/g, (line) => printable(line, { singleLine: true }));
      const lines = joinLines(safe, (line) => Buffer.byteLength(line) <= maxBytes);
      const parts = lines.flatMap((line) => splitBytes(line, { maxBytes }));
      return parts.map((part) => (SERVICE_COMMAND.test(part) ? shield + part : part));
    },
    post: ({ target, person }, text) => sender.say(() => (person ? nickOf(person) : target), text),
    sharedPace: () => rates,
    // The sender waits 30 seconds for a connection, and as long for the PONG.
    requestTimeout: 90_000,
  };
}
