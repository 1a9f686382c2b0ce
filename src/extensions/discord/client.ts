import type { Attachment, Client } from "discord.js";
import { assert } from "../../shared/options.js";
import { ShownQuestions } from "../adapter/host/questions.js";
import type { Settings } from "./settings.js";
import type { Recipient } from "./sending/recipients.js";

export function assertClient(client: Client | undefined, owner: string): void {
  assert(client?.rest && client.options?.intents, owner, "give it a discord.js Client first");
}

/** Keeps values for a while. An entry is dropped when it is out of date, or the oldest of too many. */
class Recent<Value> {
  readonly #entries = new Map<string, { value: Value; timer: NodeJS.Timeout }>();

  constructor(private readonly maxEntries: number) {}

  get(key: string): Value | undefined {
    return this.#entries.get(key)?.value;
  }

  set(key: string, value: Value, ttl: number): void {
    this.delete(key);
    if (this.#entries.size >= this.maxEntries) this.delete(this.#entries.keys().next().value!);
    this.#entries.set(key, { value, timer: setTimeout(() => this.delete(key), ttl).unref() });
  }

  delete(key: string): void {
    clearTimeout(this.#entries.get(key)?.timer);
    this.#entries.delete(key);
  }
}

/** What the connections of one client share. It outlasts them, so a new one can take the answer to an old question. */
class ClientState {
  /** The open connections, oldest first. */
  readonly connections = new Set<Settings>();
  /** The id of the latest click that one of them has taken. */
  takenClick: string | undefined;
  readonly questions = new ShownQuestions<Recipient>();
  /** The values of arguments that Discord will not give again for their ids. */
  readonly values = new Recent<object>(1000);
  /** The files of text commands, by the id of their message. */
  readonly uploads = new Recent<Attachment[]>(1000);
}

/** The client is the user's object, so its state is kept beside it and goes when the client does. */
const states = /* @__PURE__ */ new WeakMap<Client, ClientState>();

export function clientState(client: Client): ClientState {
  if (!states.has(client)) states.set(client, new ClientState());
  return states.get(client)!;
}
