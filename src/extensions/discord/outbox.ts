import type { Message } from "discord.js";
import type { ChatContext, Dispatcher } from "../../index.js";
import type { DiscordContext, DiscordReply, Sender } from "./context.js";
import { toParts, type Parts } from "./parts.js";

/** What the replies to one event need of their connection. */
export interface Link {
  dispatcher: Dispatcher<DiscordContext>;
  maxParts: number;
}

/** Sends what answers one event: in order, with each failure reported and none thrown. */
export abstract class Outbox {
  readonly ctx: DiscordContext;
  /** Whether something could not be sent. */
  protected failed = false;
  private last: Promise<unknown> | undefined;

  constructor(
    protected readonly link: Link,
    fields: Omit<DiscordContext, Sender>,
  ) {
    const send = this.send.bind(this);
    // Called as a method, a sender sees the catalogue that stages have provided since.
    const sender = (how: Sender): DiscordContext[Sender] =>
      function (this: ChatContext | undefined, content) {
        return send(how, content, this);
      };
    this.ctx = Object.assign(fields, {
      reply: sender("reply"),
      refuse: sender("refuse"),
      update: sender("update"),
    });
  }

  protected abstract deliver(how: Sender, reply: Parts): Promise<Message | undefined>;

  protected send(how: Sender, content: DiscordReply, latest?: ChatContext): Promise<Message | undefined> {
    return this.enqueue(() => this.sendNow(how, content, latest), latest);
  }

  protected sendNow(how: Sender, content: DiscordReply, latest?: ChatContext): Promise<Message | undefined> {
    const wording = latest?.catalogue ? latest : this.ctx;
    const extrasOn = how === "update" ? "first" : "last";
    return this.deliver(how, toParts(content, { maxParts: this.link.maxParts, extrasOn, wording }));
  }

  /** Starts a task when the earlier ones are over. */
  protected enqueue<Value>(task: () => Promise<Value>, latest?: unknown): Promise<Value | undefined> {
    const done = Promise.resolve(this.last)
      .then(task)
      .catch((error: unknown) => {
        this.failed = true;
        this.link.dispatcher.report(error, latest ?? this.ctx);
        return undefined;
      });
    this.link.dispatcher.track(done);
    return (this.last = done);
  }
}
