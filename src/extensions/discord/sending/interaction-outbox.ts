import {
  MessageFlags,
  RESTJSONErrorCodes,
  type Message,
  type MessageComponentInteraction,
  type ModalMessageModalSubmitInteraction,
  type RepliableInteraction,
} from "discord.js";
import { describeResult, type ChatContext, type ExecutionResult } from "../../../index.js";
import type { DiscordContext, Sender } from "../context.js";
import { say } from "../messages.js";
import { Outbox, type Link } from "./outbox.js";
import type { Part, Parts } from "./parts.js";

const ACKNOWLEDGERS = ["reply", "deferReply", "update", "deferUpdate", "showModal", "launchActivity"];
/** After one of these, nothing more can be sent with the interaction's token. */
const FINAL: readonly unknown[] = [
  RESTJSONErrorCodes.UnknownInteraction,
  RESTJSONErrorCodes.InteractionHasAlreadyBeenAcknowledged,
  RESTJSONErrorCodes.UnknownWebhook,
  RESTJSONErrorCodes.InvalidWebhookToken,
];

type OnMessage = MessageComponentInteraction | ModalMessageModalSubmitInteraction;

/** Answers an interaction, which must be acknowledged exactly once and within three seconds. */
export class InteractionOutbox extends Outbox {
  /** The interaction again, if it came from a message's component. */
  private readonly component: OnMessage | undefined;
  private acknowledging: Promise<unknown> | undefined;
  private expired = false;

  constructor(
    link: Link,
    fields: Omit<DiscordContext, Sender>,
    private readonly interaction: RepliableInteraction,
    private readonly ephemeral: boolean,
  ) {
    super(link, fields);
    const onMessage =
      interaction.isMessageComponent() || (interaction.isModalSubmit() && interaction.isFromMessage());
    this.component = onMessage ? interaction : undefined;
    for (const name of ACKNOWLEDGERS) this.takeTurns(name);
  }

  /** Buys time, unless the interaction has been acknowledged. */
  defer(): void {
    void this.enqueue(() => this.inTurn(() => this.acknowledge(this.ephemeral)));
  }

  /** Says whatever the run left unsaid. Without a result, the interaction led to no command. */
  async conclude(result?: ExecutionResult): Promise<void> {
    const context = result?.type === "success" ? result.data : result?.data.context;
    const latest = (context ?? this.ctx) as ChatContext;
    const close = async (): Promise<unknown> => {
      await this.inTurn(() => undefined);
      if (this.interaction.replied || this.expired) return;
      if (this.failed) return this.sendNow("refuse", say(latest, "error"), latest);
      if (result?.type !== "success") {
        const reason = result && (await describeResult(result));
        return this.sendNow(
          "refuse",
          reason ?? say(latest, result ? "discordNotDone" : "discordUnavailable"),
          latest,
        );
      }
      if (this.thinking) return this.sendNow("reply", say(latest, "discordDone"), latest);
      if (this.component) return this.inTurn(() => this.acknowledge(true));
      return this.sendNow("refuse", say(latest, "discordDone"), latest);
    };
    const failedBefore = this.failed;
    await this.enqueue(close, latest);
    // The wording itself may have been at fault, so the apology is tried in English.
    if (this.failed && !failedBefore && !this.interaction.replied)
      await this.send("refuse", say(undefined, "error"));
  }

  protected async deliver(how: Sender, reply: Parts): Promise<Message | undefined> {
    const onPrivate = !!this.component?.message.flags.has(MessageFlags.Ephemeral);
    const ephemeral =
      reply.ephemeral || this.ephemeral || how === "refuse" || (how === "update" && onPrivate);
    // Private text never goes into a public message.
    const target = how === "update" && ephemeral === onPrivate ? this.component : undefined;
    let sent: Message | undefined;
    for (const [index, part] of reply.parts.entries()) {
      const component = index === 0 ? target : undefined;
      // An upload can outlast the deadline. And an ephemeral message can be edited later only if it is the response.
      if (part.files?.length || (onPrivate && !component))
        await this.inTurn(() => this.acknowledge(ephemeral));
      sent = await this.inTurn(() =>
        component ? this.edit(component, part, onPrivate) : this.post(part, ephemeral),
      );
    }
    return sent;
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
    if (this.component) await this.component.deferUpdate();
    else await this.interaction.deferReply(ephemeral ? { flags: MessageFlags.Ephemeral } : {});
  }

  private async post(part: Part, ephemeral: boolean): Promise<Message | undefined> {
    const { interaction } = this;
    const flagged = { ...part, flags: part.flags | (ephemeral ? MessageFlags.Ephemeral : 0) };
    if (!this.acknowledged)
      return (await interaction.reply({ ...flagged, withResponse: true })).resource?.message ?? undefined;
    if (!this.thinking) return interaction.followUp(flagged);
    if (interaction.ephemeral || !ephemeral) return interaction.editReply(forEdit(part));
    // The first message after a public deferral is public whatever its flags, so a placeholder takes that turn.
    await interaction.editReply("…");
    const sent = await interaction.followUp(flagged);
    await interaction.deleteReply();
    return sent;
  }

  private async edit(component: OnMessage, part: Part, ephemeral: boolean): Promise<Message | undefined> {
    if (!this.acknowledged)
      return (
        (await component.update({ ...forEdit(part), withResponse: true })).resource?.message ?? undefined
      );
    if (component.ephemeral === null) return component.editReply(forEdit(part));
    // Once a reply is the response, the token no longer reaches the message, and the channel knows only public ones.
    return ephemeral ? this.post(part, true) : component.message.edit(forEdit(part));
  }

  /** Calls `step` when no acknowledgement is on its way, so that it can rely on `deferred` and `replied`. */
  private async inTurn<Value>(step: () => Value): Promise<Awaited<Value> | undefined> {
    while (this.acknowledging) await this.acknowledging;
    if (this.expired) return undefined;
    try {
      return await step();
    } catch (error) {
      this.expired = FINAL.includes((error as { code?: unknown } | undefined)?.code);
      throw error;
    }
  }

  /**
   * discord.js learns of an acknowledgement only from Discord's answer, so a command that calls the interaction
   * itself could race the deferral. On this one interaction, each such call waits for the one before it.
   */
  private takeTurns(name: string): void {
    const original: unknown = Reflect.get(this.interaction, name);
    if (typeof original !== "function") return;
    const value = async (...args: unknown[]): Promise<unknown> => {
      while (this.acknowledging) await this.acknowledging;
      const sending = Promise.resolve<unknown>(original.apply(this.interaction, args));
      const free = (): undefined => (this.acknowledging = undefined);
      this.acknowledging = sending.then(free, free);
      return sending;
    };
    Object.defineProperty(this.interaction, name, { value, configurable: true, writable: true });
  }
}

/** An edit can set only two flags, and leaves the others alone if it names none. */
function forEdit(part: Part): Omit<Part, "flags"> & { flags: number | undefined } {
  return {
    ...part,
    flags: part.flags & (MessageFlags.SuppressEmbeds | MessageFlags.IsComponentsV2) || undefined,
  };
}
