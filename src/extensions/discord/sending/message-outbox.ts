import { PermissionFlagsBits as Can, type Message, type OmitPartialGroupDMChannel } from "discord.js";
import type { ExecutionResult } from "../../../index.js";
import type { SendQueue } from "../../adapter/index.js";
import type { Abilities } from "../cards/layout.js";
import type { DiscordContext, Sender } from "../context.js";
import { botLacks } from "../guards/permissions.js";
import { abilitiesIn } from "../reach.js";
import type { Delivery, Connection } from "../connection.js";
import { Outbox, type Task } from "./outbox.js";
import type { Part } from "./parts.js";
import { assertMaySend, isBadReference } from "./refusals.js";

/** Discord shows the typing indicator for ten seconds. */
const TYPING_INTERVAL = 8000;

/** Answers a text command in its channel. The first part of each reply points at the user's message. */
export class MessageOutbox extends Outbox {
  private unlinked = false;
  private over = false;
  private typing: NodeJS.Timeout | undefined;

  constructor(
    connection: Connection,
    fields: Omit<DiscordContext, Sender>,
    private readonly queue: SendQueue,
  ) {
    super(connection, fields);
  }

  /** Shows the typing indicator if the command is slow, until it sends something or ends. */
  working(): void {
    const type = (): void => {
      const { channel } = this.ctx.message as OmitPartialGroupDMChannel<Message>;
      if (this.last || !channel || (!channel.isDMBased() && botLacks(channel, Can.SendMessages))) return;
      // If the channel is out of reach, the reply will say so.
      void channel.sendTyping().catch(() => undefined);
      this.typing = setTimeout(type, TYPING_INTERVAL).unref();
    };
    if (!this.last && !this.over) this.typing ??= setTimeout(type, this.connection.deferAfter).unref();
  }

  /** A channel does not expire, so the run stays in it. */
  continueIn(): void {}

  protected override ended(result: ExecutionResult): void {
    this.over = true;
    if (this.typing) clearTimeout(this.typing);
    super.ended(result);
  }

  protected abilities(): Abilities {
    return abilitiesIn(this.ctx.message!.channel);
  }

  protected override schedule(how: Sender, task: Task, latest: unknown): Promise<Message | undefined> {
    const channel = `channel ${this.ctx.channel.id}`;
    if (how === "refuse")
      return this.enqueue(() => this.queue.addRefusal(channel, this.ctx.user.id, task), latest);
    // It counts from now, though it waits for what this run has sent before.
    const earlier = this.last;
    const sending = this.queue.add(channel, () => Promise.resolve(earlier).then(task));
    sending.catch(() => undefined);
    return this.enqueue(() => sending, latest);
  }

  async deliver(part: Part, { first }: Delivery): Promise<Message | undefined> {
    const message = this.ctx.message as OmitPartialGroupDMChannel<Message>;
    const { channel } = message;
    if (channel && !channel.isDMBased()) {
      assertMaySend(channel, part);
      this.unlinked ||= !!botLacks(channel, Can.ReadMessageHistory);
      if (part.embeds?.length && botLacks(channel, Can.EmbedLinks))
        this.connection.warn(
          `Embeds do not show in channel ${channel.id}. Give the bot Embed Links.`,
          "embeds",
        );
    }
    return (first && !this.unlinked ? await this.linked(message, part) : undefined) ?? channel.send(part);
  }

  /** Gives nothing if the part should be sent again without the link. */
  private async linked(message: Message, part: Part): Promise<Message | undefined> {
    try {
      return await message.reply(part);
    } catch (error) {
      // A stream has been read by now, and would arrive as an empty file.
      const streams = part.files?.some(
        (file) => isStream(file) || isStream((file as { attachment?: unknown }).attachment),
      );
      if (!isBadReference(error) || streams) throw error;
      this.unlinked = true;
      this.connection.dispatcher.report(error, this.ctx);
      return undefined;
    }
  }
}

function isStream(file: unknown): boolean {
  return typeof file === "object" && file !== null && Symbol.asyncIterator in file;
}
