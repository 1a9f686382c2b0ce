// The part of irc-framework's client that the adapter uses. The package ships no typings.
import type { IrcMessage } from "./context.js";

interface Events {
  privmsg: IrcMessage;
  nick: { nick: string; new_nick: string };
  quit: { nick: string };
  part: { nick: string };
  kick: { kicked: string };
  pong: { message: string };
  raw: { line: string; from_server: boolean };
  reconnecting: { attempt: number };
  connecting: unknown;
  "socket close": unknown;
  close: unknown;
}

export interface IrcClient {
  readonly connection: { connected: boolean; registered: number | false };
  readonly user: { nick: string };
  readonly network: {
    supports(name: string): unknown;
    isChannelName(name: string): boolean;
    timeToServer(time: number): number;
    timeToLocal(time: number): number;
  };
  caseLower(name: string): string;
  raw(line: string): void;
  on(event: string, listener: (event: never) => void): unknown;
  off(event: string, listener: (event: never) => void): unknown;
}

/** Adds listeners to the client, and gives a function that removes them. */
export function listen(
  client: IrcClient,
  listeners: { [Name in keyof Events]?: (event: Events[Name]) => void },
): () => void {
  const entries = Object.entries(listeners);
  for (const [name, listener] of entries) client.on(name, listener);
  return () => entries.forEach(([name, listener]) => client.off(name, listener));
}
