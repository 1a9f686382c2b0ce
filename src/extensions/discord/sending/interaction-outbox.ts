import { MessageFlags, type Message, type RepliableInteraction } from "discord.js";
import { describeResult, type ChatContext, type ExecutionResult } from "../../../index.js";
import type { Abilities } from "../cards/layout.js";
import { abilitiesOf } from "../reach.js";
import type { DiscordContext, Sender } from "../context.js";
import { say } from "../messages.js";
import { canEditInChannel, forEdit, needsNewMessage, type OnMessage } from "./edits.js";
import type { Delivery, Connection, Responder } from "../connection.js";
import { Outbox } from "./outbox.js";
import type { Part } from "./parts.js";
import { sendLate } from "./channel.js";
import { catchUp, isAlreadyAcknowledged, shows } from "./response.js";
import { sentThrough } from "./sent.js";
import { Token } from "./token.js";

/** Answers an interaction, which must be acknowledged exactly once and within three seconds. */
export class InteractionOutbox extends Outbox {
  /** The interaction again, if it came from a message's component. */
  private readonly component: OnMessage | undefined;
  private readonly token: Token;
  /** Whether the response is a "…" that waits to be deleted. */
  private placeholder = false;
  /** Whether the response shows progress, which the answer has to clear. */
  private showsProgress = false;
  /** The latest click that answered a question of this run. Its token is newer. */
  private successor: Responder | undefined;

  constructor(
    connection: Connection,
    fields: Omit<DiscordContext, Sender>,
    private readonly interaction: RepliableInteraction,
    ephemeral: boolean,
  ) {
    super(connection, fields);
    this.ephemeral = ephemeral;
    const onMessage =
      interaction.isMessageComponent() || (interaction.isModalSubmit() && interaction.isFromMessage());
    this.component = onMessage ? interaction : undefined;
    this.token = new Token(interaction);
  }

  /** Buys time, unless the interaction has been acknowledged. */
  defer(): void {
    void this.enqueue(() => this.token.inTurn(() => this.acknowledge(this.ephemeral)));
  }

  /** Says whatever the run left unsaid. Without a result, the interaction led to no command. */
  async conclude(result?: ExecutionResult): Promise<void> {
    const context = result?.type === "success" ? result.data : result?.data.context;
    const latest = (context ?? this.ctx) as ChatContext;
    // The run that asked has the answer now, and replies for itself.
    if (result?.type === "cancelled" && result.data.reason.code === "questionAnswered") return;
    const tell = (how: Sender, text: string): Promise<unknown> => this.prepare(how, text, latest)();
    const close = async (): Promise<unknown> => {
      await this.token.inTurn(() => undefined);
      if (this.answered || this.token.expired) return;
      if (this.failed) return tell("refuse", say(latest, "error"));
      if (result?.type !== "success") {
        const reason = result && (await describeResult(result));
        return tell("refuse", reason ?? say(latest, result ? "discordNotDone" : "discordUnavailable"));
      }
      if (this.thinking) return tell("reply", say(latest, "discordDone"));
      if (this.component) return this.token.inTurn(() => this.acknowledge(true));
      return tell("refuse", say(latest, "discordDone"));
    };
    const failedBefore = this.failed;
    await this.enqueue(close, latest);
    // The wording itself may have been at fault, so the apology is tried in English.
    if (this.failed && !failedBefore && !this.answered) await this.send("refuse", say(undefined, "error"));
  }

  /** The deferral shows that it is. */
  working(): void {}

  continueIn(newer: Responder): void {
    this.successor = newer;
  }

  async deliver(part: Part, delivery: Delivery): Promise<Message | undefined> {
    const ephemeral = delivery.ephemeral || this.ephemeral;
    if (this.successor && (delivery.how !== "update" || !this.component || this.token.expired)) {
      const how = delivery.how === "update" ? "reply" : delivery.how;
      return this.successor.deliver(part, { ...delivery, how, ephemeral });
    }
    const hasAsked = this.hasAsked || this.ctx.invocation?.click?.kind === "answer";
    try {
      if (!this.token.expired || !hasAsked)
        return sentThrough(this.interaction.webhook, await this.respond(part, delivery));
    } catch (error) {
      if (!this.token.expired || !hasAsked) throw error;
    }
    if (this.successor) return this.deliver(part, delivery);
    return sendLate(this.ctx, part, ephemeral || delivery.how === "refuse");
  }

  protected abilities(): Abilities {
    return abilitiesOf(this.interaction);
  }

  protected override async startProgress(part: Part): Promise<Message | undefined> {
    const { interaction } = this;
    await this.token.inTurn(() => this.acknowledge(this.ephemeral));
    if (this.thinking && !this.token.expired) {
      this.showsProgress = true;
      // Not `editReply`, after which the response would count as the answer.
      return void (await this.token.inTurn(() =>
        interaction.webhook.editMessage("@original", forEdit(part)),
      ));
    }
    const { replied, deferred } = interaction;
    return super.startProgress(part).finally(() => (interaction.replied = replied || !deferred));
  }

  private async respond(part: Part, { how, first, ...asked }: Delivery): Promise<Message | undefined> {
    const { component } = this;
    const onPrivate = !!component?.message.flags.has(MessageFlags.Ephemeral);
    const ephemeral =
      asked.ephemeral || this.ephemeral || how === "refuse" || (how === "update" && onPrivate);
    // Private text never goes into a public message.
    const target = first && how === "update" && ephemeral === onPrivate ? component : undefined;
    // An upload can outlast the deadline. And where the channel is no way to the component's message, a later
    // update can edit it only if it is the response.
    if (part.files?.length || (component && !target && !canEditInChannel(component)))
      await this.token.inTurn(() => this.acknowledge(ephemeral));
    return this.token.inTurn(() =>
      target ? this.edit(target, part, onPrivate) : this.post(part, ephemeral),
    );
  }

  private get answered(): boolean {
    return this.interaction.replied && !this.placeholder;
  }

  private get acknowledged(): boolean {
    return this.interaction.deferred || this.interaction.replied;
  }

  /** Whether Discord shows "thinking…". discord.js sets `ephemeral` only where the response is a new message. */
  private get thinking(): boolean {
    const { deferred, replied, ephemeral } = this.interaction;
    return deferred && !replied && ephemeral !== null;
  }

  private async acknowledge(ephemeral: boolean): Promise<void> {
    if (this.acknowledged) return;
    const flags = ephemeral ? MessageFlags.Ephemeral : undefined;
    await (this.component?.deferUpdate() ?? this.interaction.deferReply({ flags })).catch(this.recover);
  }

  /** Goes on from an acknowledgement that Discord has and discord.js does not know of. Gives the response. */
  private readonly recover = (error: unknown): Promise<Message | undefined> => {
    if (!isAlreadyAcknowledged(error)) throw error;
    return catchUp(this.interaction);
  };

  private async post(part: Part, ephemeral: boolean): Promise<Message | undefined> {
    const { interaction } = this;
    const flagged = (hidden: boolean): Part => ({
      ...part,
      flags: part.flags | (hidden ? MessageFlags.Ephemeral : 0),
    });
    if (!this.acknowledged) {
      try {
        return (
          (await interaction.reply({ ...flagged(ephemeral), withResponse: true })).resource?.message ??
          undefined
        );
      } catch (error) {
        const response = await this.recover(error);
        // The request may have arrived twice, and the first time been taken.
        if (interaction.replied && response && shows(response, part)) return response;
      }
    }
    if (!this.thinking && !this.placeholder) return interaction.followUp(flagged(ephemeral));
    if (!this.placeholder) {
      if ((interaction.ephemeral || !ephemeral) && !needsNewMessage(part))
        return interaction.editReply(
          forEdit(this.showsProgress ? { ...part, content: part.content ?? "" } : part),
        );
      // The first message after a deferral is an edit of it, whatever is sent, so a placeholder takes that turn.
      await interaction.editReply("…");
      this.placeholder = true;
    }
    const sent = await interaction.followUp(flagged(ephemeral || !!interaction.ephemeral));
    this.placeholder = false;
    await interaction
      .deleteReply()
      .catch((error: unknown) => this.connection.dispatcher.report(error, this.ctx));
    return sent;
  }

  private async edit(component: OnMessage, part: Part, ephemeral: boolean): Promise<Message | undefined> {
    if (!this.acknowledged) {
      try {
        return (
          (await component.update({ ...forEdit(part), withResponse: true })).resource?.message ?? undefined
        );
      } catch (error) {
        await this.recover(error);
      }
    }
    if (component.ephemeral === null) return component.editReply(forEdit(part));
    // Once a reply is the response, the token no longer reaches the message.
    return canEditInChannel(component) ? component.message.edit(forEdit(part)) : this.post(part, ephemeral);
  }
}
