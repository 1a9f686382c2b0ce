import { setImmediate as nextTurn } from "node:timers/promises";
import { EmbedBuilder, Message } from "discord.js";
import {
  isCard,
  prepareCard,
  type Card,
  type ChatContext,
  type Command,
  type ExecutionResult,
} from "../../../index.js";
import { cardParts, type Abilities } from "../cards/layout.js";
import type { DiscordContext, DiscordReply, Sender } from "../context.js";
import { Dialog } from "../questions/dialog.js";
import { ownerOf } from "../slash/layout.js";
import { deliverAll } from "./deliver.js";
import type { Delivery, Connection, Responder } from "../connection.js";
import { NO_PINGS, toParts, type Layout, type Part, type Parts } from "./parts.js";
import { deleteSent, editSent } from "./sent.js";

/** Sends one reply, and gives its last message. */
export type Task = () => Promise<Message | undefined>;

type Latest = Partial<ChatContext> | undefined;

function isPayload(output: unknown): boolean {
  if (typeof output !== "object" || !output || output instanceof Message || isCard(output)) return false;
  return (
    output instanceof EmbedBuilder ||
    ["content", "embeds", "components", "files", "poll"].some((key) => key in output)
  );
}

/** Called as a method of the context, a sender sees the catalogue that stages have provided since. */
function sender(outbox: Outbox, how: Sender): (content: DiscordReply | Card) => ReturnType<Task> {
  return function (this: Latest, content) {
    return outbox.send(how, content, this);
  };
}

/** Sends what answers one event: in order, with each failure reported and none thrown. */
export abstract class Outbox implements Responder {
  readonly ctx: DiscordContext;
  readonly dialog: Dialog = new Dialog(this);
  ephemeral = false;
  hasAsked = false;
  /** Whether something could not be sent. */
  protected failed = false;
  protected last: Promise<unknown> | undefined;
  private gotPayload = false;
  private progress: Message | undefined;
  /** True once the run has ended, or an update has failed, so that one cause is reported once. */
  private progressOver = false;

  constructor(
    readonly connection: Connection,
    fields: Omit<DiscordContext, Sender>,
  ) {
    const ctx = (this.ctx = fields as DiscordContext);
    const reply = (ctx.reply = sender(this, "reply"));
    ctx.refuse = sender(this, "refuse");
    ctx.update = sender(this, "update");
    // The `context` option may have a field of this name.
    ctx.send ??= reply;
    ctx.dialogHost = this.dialog;
  }

  /** Runs the pipeline for the event. */
  async run(): Promise<ExecutionResult> {
    const result = await this.connection.dispatcher.dispatch(this.ctx);
    this.ended(result);
    if (result.type !== "success" || this.gotPayload) return result;
    const { output, targetCommand } = (result.data ?? {}) as { output?: unknown; targetCommand?: Command };
    if (isPayload(output)) {
      const who = targetCommand?.path ? ownerOf(targetCommand) : "The pipeline";
      this.connection.warn(
        `${who} returned an object, and Replier sends only text. Use ctx.reply({ content, embeds }).`,
      );
    }
    return result;
  }

  abstract working(): void;

  abstract continueIn(newer: Responder): void;

  abstract deliver(part: Part, delivery: Delivery): Promise<Message | undefined>;

  protected abstract abilities(): Abilities;

  protected ended(result: ExecutionResult): void {
    this.dialog.end(result);
  }

  send(how: Sender, content: DiscordReply | Card, latest?: Latest): Promise<Message | undefined> {
    this.gotPayload ||= typeof content === "object";
    try {
      return this.schedule(how, this.prepare(how, content, latest), latest);
    } catch (error) {
      return this.enqueue<undefined>(() => Promise.reject(error), latest);
    }
  }

  showProgress(content: string | undefined): Promise<unknown> {
    if (content === undefined) {
      this.progressOver = true;
      return this.tidy(async () => this.progress && deleteSent(this.progress));
    }
    return this.tidy(async () => {
      // A run whose last reply has just left needs a moment to end.
      await nextTurn();
      if (this.progressOver) return;
      try {
        if (this.progress) await editSent(this.progress, { content });
        else this.progress = await this.startProgress({ content, flags: 0, allowedMentions: NO_PINGS });
      } catch (error) {
        this.progressOver = true;
        throw error;
      }
    });
  }

  /** Gives the message, if it is one to edit and then remove. */
  protected startProgress(part: Part): Promise<Message | undefined> {
    return this.deliver(part, { how: "reply", ephemeral: !!this.dialog.thread, first: true });
  }

  tidy(task: () => Promise<unknown>): Promise<unknown> {
    return this.enqueue(() =>
      task().catch((error: unknown) => this.connection.dispatcher.report(error, this.ctx)),
    );
  }

  /** Gives a reply its turn, or throws if there is no room for it. */
  protected schedule(_: Sender, task: Task, latest: unknown): Promise<Message | undefined> {
    return this.enqueue(task, latest);
  }

  /** Lays a reply out at once, since its caller may go on to change it, and gives the task that sends it. */
  protected prepare(how: Sender, content: DiscordReply | Card, latest?: Latest): Task {
    const { maxParts, commands, dispatcher } = this.connection;
    const wording = latest?.catalogue ? latest : this.ctx;
    const layoutFor = (as: Sender): Layout => ({
      maxParts,
      extrasOn: as === "update" ? "first" : "last",
      wording,
    });
    const sendAs = (as: Sender, parts: Parts): ReturnType<Task> =>
      deliverAll(parts, (part, delivery) => this.deliver(part, { how: as, ...delivery }), {
        report: (error) => dispatcher.report(error, latest ?? this.ctx),
        isUpdate: as === "update",
      });
    if (!isCard(content)) {
      const parts = toParts(content, layoutFor(how));
      return () => sendAs(how, parts);
    }
    return async () => {
      const card = await prepareCard(content, latest?.dialogHost ? latest : this.ctx, { commands });
      const as = how === "reply" && card.replaces ? "update" : how;
      return sendAs(as, cardParts(card, layoutFor(as), this.abilities()));
    };
  }

  /** Starts a task when the earlier ones are over. */
  protected enqueue<Value>(task: () => Promise<Value>, latest?: unknown): Promise<Value | undefined> {
    const done = Promise.resolve(this.last)
      .then(task)
      .catch((error: unknown) => {
        this.failed = true;
        this.connection.dispatcher.report(error, latest ?? this.ctx);
        return undefined;
      });
    this.connection.dispatcher.track(done);
    return (this.last = done);
  }
}
