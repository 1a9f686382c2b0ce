// What the pipeline asks of Discord for questions and progress, for one message or interaction.
import {
  MessageFlags,
  type Interaction,
  type Message,
  type MessageComponentInteraction,
  type ModalSubmitInteraction,
} from "discord.js";
import type {
  ChatContext,
  Command,
  DialogHost,
  ExecutionResult,
  ProgressUpdate,
  Question,
} from "../../../index.js";
import { restoreUploads } from "../arguments/remembered.js";
import { MAX } from "../cards/limits.js";
import { MAX_BUTTON_ID } from "../click-id.js";
import { eventOf, stateOf } from "../context.js";
import { escapeText } from "../escape.js";
import { barredBy, isAgeGated } from "../guards/offered.js";
import { say } from "../messages.js";
import { readsMessages } from "../reach.js";
import { clientState } from "../client.js";
import type { Connection, Responder } from "../connection.js";
import { NO_PINGS } from "../sending/parts.js";
import { editSent } from "../sending/sent.js";
import { commandAt, inherited, ownerOf } from "../slash/layout.js";
import { questionMessage } from "./layout.js";

/** The forms of `origin`, which are stored: this word, or the id of a message with files. */
const PASSED_AGE_GATE = "nsfw";

/** A question that this process has put. Its buttons work without it. */
export interface Posted {
  readonly asker: Responder;
  message?: Message | undefined;
  answered?: boolean;
}

const keyOf = (channelId: string, userId: string, isPrivate: boolean): string =>
  `${channelId} ${userId} ${isPrivate}`;

/** The connection that put the question which a click may answer, if this process knows. */
export function askerOf(click: MessageComponentInteraction | ModalSubmitInteraction): Connection | undefined {
  const { client, channelId, user, message } = click;
  const key = keyOf(channelId ?? user.id, user.id, !!message?.flags.has(MessageFlags.Ephemeral));
  return clientState(client).questions.get(key)?.asker.connection;
}

export class Dialog implements DialogHost {
  readonly #outbox: Responder;
  /** The latest question of this run. */
  #open: Posted | undefined;

  constructor(outbox: Responder) {
    this.#outbox = outbox;
  }

  get maxButtonId(): number {
    return MAX_BUTTON_ID;
  }

  /** A private question is apart from its channel, so that no typed line answers it and starts a public run. */
  get thread(): string | undefined {
    const { ephemeral, ctx } = this.#outbox;
    return ephemeral || (ctx.interaction?.deferred && ctx.interaction.ephemeral) ? "private" : undefined;
  }

  get origin(): string | undefined {
    const event = this.#event;
    if ("author" in event) return event.attachments.size ? event.id : undefined;
    return this.#passedAgeGate ? PASSED_AGE_GATE : undefined;
  }

  async show(question: Question, wording: Pick<ChatContext, "catalogue">): Promise<void> {
    const outbox = this.#outbox;
    const { client, user } = outbox.ctx;
    const key = this.#key;
    const mayType = !this.thread && outbox.connection.textCommands && readsMessages(this.#event);
    this.#takeButtonsOff(clientState(client).questions.get(key));
    const entry: Posted = (this.#open = { asker: outbox });
    // The answer may be back before Discord has said that the question was sent.
    clientState(client).questions.set(key, entry, question.timeout);
    outbox.hasAsked = true;
    const message = questionMessage(question, wording, { userId: user.id, mayType });
    const sending = outbox.send("reply", { ...message, flags: this.thread ? ["Ephemeral"] : [] }, wording);
    void outbox.tidy(async () => void (entry.message = await sending));
    if (!(await sending))
      throw new Error(`A question in channel ${outbox.ctx.channel.id} could not be sent.`);
  }

  answered(label: string): void {
    const { client, interaction, invocation } = this.#outbox.ctx;
    const entry = clientState(client).questions.get(this.#key);
    clientState(client).questions.delete(this.#key);
    if (entry) entry.answered = true;
    if (!interaction) return this.#takeButtonsOff(entry);
    entry?.asker.continueIn(this.#outbox);
    // What was entered in a modal is not shown to the channel.
    this.#closeClicked(invocation?.click?.choice ? label : undefined);
  }

  async resume(name: string, origin: string | undefined): Promise<string | undefined> {
    const { ctx, connection } = this.#outbox;
    const command = connection.commands && commandAt(connection.commands, name.split(" "));
    if (!this.admits(command, origin === PASSED_AGE_GATE)) return say(ctx, "discordUnavailable");
    const found = !origin || origin === PASSED_AGE_GATE || (await restoreUploads(ctx, origin));
    return found ? undefined : say(ctx, "discordUploadGone");
  }

  /** Makes this run one of a command that a button or an answer has called, if its user may call it here. */
  admits(command: Command | undefined, passedAgeGate = false): boolean {
    const outbox = this.#outbox;
    const { textCommands, warn } = outbox.connection;
    stateOf(outbox.ctx).replayedFiles = [];
    if (!command) return true;
    if (outbox.ctx.interaction && inherited(command, "ephemeral")) outbox.ephemeral = true;
    passedAgeGate ||= this.#passedAgeGate;
    const setting = barredBy(command, this.#event, { textCommands, passedAgeGate });
    if (setting) {
      const why = `it cannot be typed where the button is, and meta.discord has ${setting}`;
      warn(
        `${ownerOf(command)} was refused to a button: ${why}. For a command that only buttons call, use hidden.`,
      );
    }
    return !setting;
  }

  progress({ line, ended }: ProgressUpdate): Promise<unknown> {
    return this.#outbox.showProgress(ended ? undefined : escapeText(line));
  }

  working(): void {
    this.#outbox.working();
  }

  /** Takes the buttons off a question that can no longer be answered, now that the run has ended. */
  end(result: ExecutionResult): void {
    const code = result.type === "cancelled" ? result.data.reason.code : undefined;
    const { client, invocation } = this.#outbox.ctx;
    if (code === "buttonExpired" && invocation?.click?.kind === "answer") this.#closeClicked();
    if (!this.#open || this.#open.answered || code === "questionAsked") return;
    if (clientState(client).questions.get(this.#key) === this.#open)
      clientState(client).questions.delete(this.#key);
    this.#takeButtonsOff(this.#open);
  }

  get #event(): Message | Interaction {
    return eventOf(this.#outbox.ctx)!;
  }

  get #key(): string {
    const { channel, user } = this.#outbox.ctx;
    return keyOf(channel.id, user.id, !!this.thread);
  }

  /** Whether this is, or is a click on the response to, a command that Discord lets only adults use. */
  get #passedAgeGate(): boolean {
    const event = this.#event;
    const clicked = "message" in event ? event.message?.interaction?.commandName : undefined;
    return isAgeGated("commandName" in event ? event.commandName : clicked, this.#outbox.connection.commands);
  }

  #takeButtonsOff(entry: Posted | undefined): void {
    void entry?.asker.tidy(async () => {
      const { message } = entry;
      entry.message = undefined;
      if (message) await editSent(message, { components: [] });
    });
  }

  #closeClicked(chosen?: string): void {
    const { interaction } = this.#outbox.ctx;
    if (!interaction || !("message" in interaction) || !interaction.message) return;
    const content = `${interaction.message.content}\n→ ${escapeText(chosen ?? "")}`;
    const changes = { components: [], ...(chosen && content.length <= MAX.content && { content }) };
    // After a deferred update, the token's original response is the message that was clicked.
    const edit = { ...changes, allowedMentions: NO_PINGS };
    void this.#outbox.tidy(() => interaction.webhook.editMessage("@original", edit));
  }
}
