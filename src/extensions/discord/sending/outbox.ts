import { EmbedBuilder, Message } from "discord.js";
import type { ChatContext, Command, Dispatcher, ExecutionResult } from "../../../index.js";
import type { DiscordContext, DiscordReply, Sender } from "../context.js";
import { ownerOf } from "../slash/layout.js";
import { toParts, type Part } from "./parts.js";
import { isUploadRefusal } from "./refusals.js";

/** What the replies to one event need of their connection. */
export interface Link {
  dispatcher: Dispatcher<DiscordContext>;
  maxParts: number;
  /** Tells the developer, once for each topic. */
  warn(message: string, topic?: string): void;
}

/** How one part of a reply is to be sent. */
export interface Delivery {
  how: Sender;
  ephemeral: boolean;
  /** Whether it opens its reply. */
  first: boolean;
}

function isPayload(output: unknown): boolean {
  if (typeof output !== "object" || !output || output instanceof Message) return false;
  return (
    output instanceof EmbedBuilder ||
    ["content", "embeds", "components", "files", "poll"].some((key) => key in output)
  );
}

/** Sends what answers one event: in order, with each failure reported and none thrown. */
export abstract class Outbox {
  readonly ctx: DiscordContext;
  /** Whether something could not be sent. */
  protected failed = false;
  private gotPayload = false;
  private last: Promise<unknown> | undefined;

  constructor(
    protected readonly link: Link,
    fields: Omit<DiscordContext, Sender>,
  ) {
    this.ctx = fields as DiscordContext;
    this.ctx.reply = this.sender("reply");
    this.ctx.refuse = this.sender("refuse");
    this.ctx.update = this.sender("update");
  }

  /** Called as a method of the context, a sender sees the catalogue that stages have provided since. */
  private sender(how: Sender): DiscordContext[Sender] {
    const send = (content: DiscordReply, latest?: ChatContext): Promise<Message | undefined> =>
      this.send(how, content, latest);
    return function (this: ChatContext | undefined, content) {
      return send(content, this);
    };
  }

  /** Runs the pipeline for the event. */
  async run(): Promise<ExecutionResult> {
    const result = await this.link.dispatcher.dispatch(this.ctx);
    if (result.type !== "success" || this.gotPayload) return result;
    const { output, targetCommand } = (result.data ?? {}) as { output?: unknown; targetCommand?: Command };
    if (isPayload(output)) {
      const who = targetCommand?.path ? ownerOf(targetCommand) : "The pipeline";
      this.link.warn(
        `${who} returned an object, and Replier sends only text. Use ctx.reply({ content, embeds }).`,
      );
    }
    return result;
  }

  protected abstract deliver(part: Part, delivery: Delivery): Promise<Message | undefined>;

  protected send(how: Sender, content: DiscordReply, latest?: ChatContext): Promise<Message | undefined> {
    this.gotPayload ||= typeof content === "object";
    try {
      return this.schedule(how, this.prepare(how, content, latest), latest);
    } catch (error) {
      return this.enqueue<undefined>(() => Promise.reject(error), latest);
    }
  }

  protected sendNow(how: Sender, content: DiscordReply, latest?: ChatContext): Promise<Message | undefined> {
    return this.prepare(how, content, latest)();
  }

  /** Gives a reply its turn, or throws if there is no room for it. */
  protected schedule(
    _: Sender,
    task: () => Promise<Message | undefined>,
    latest: unknown,
  ): Promise<Message | undefined> {
    return this.enqueue(task, latest);
  }

  /** Lays a reply out at once, since its caller may go on to change it, and gives the task that sends it. */
  private prepare(
    how: Sender,
    content: DiscordReply,
    latest?: ChatContext,
  ): () => Promise<Message | undefined> {
    const wording = latest?.catalogue ? latest : this.ctx;
    const extrasOn = how === "update" ? "first" : "last";
    const { parts, ephemeral, withoutFiles } = toParts(content, {
      maxParts: this.link.maxParts,
      extrasOn,
      wording,
    });
    return async () => {
      let sent: Message | undefined;
      let first = true;
      const deliver = async (part: Part): Promise<void> => {
        sent = await this.deliver(part, { how, ephemeral, first });
        first = false;
      };
      for (const part of parts) {
        try {
          await deliver(part);
        } catch (error) {
          if (!part.files?.length || !isUploadRefusal(error)) throw error;
          this.link.dispatcher.report(error, latest ?? this.ctx);
          const { parts: others, note } = withoutFiles();
          for (const other of others) await deliver(other);
          // The note must not replace the message that an update was meant for.
          if (how === "update") first = false;
          if (note) await deliver(note);
        }
      }
      return sent;
    };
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
