import {
  andThen,
  cardText,
  createDispatcher,
  readClick,
  type Card,
  type ChatContext,
  type Executable,
  type ExecutionResult,
  type Invocation,
} from "../../index.js";
import { assert } from "../../shared/options.js";
import { Host } from "../adapter/host/host.js";
import { HostedRun } from "../adapter/host/run.js";
import { Runs } from "../adapter/host/runs.js";
import type { Sender, Surface } from "../adapter/host/surface.js";
import type { Destination } from "../adapter/platform.js";

/** What came of one line or click. */
export interface Exchange<Value, Why> {
  /** Of the command that an answer let go on, too. While one waits for an answer, it is `questionAsked`. */
  result: ExecutionResult<Value, Why>;
  /** All that was sent, as text: cards and questions too. */
  replies: string[];
  /** The cards among it, those of questions included. */
  readonly cards: Card[];
  /** Each line of progress. */
  readonly progress: string[];
}

/** A conversation with a pipeline. */
export interface TestChat<Ctx, Value, Why> {
  /** Sends one line, and resolves to the result and to what was replied. */
  send(
    text: string,
    overrides?: Partial<Ctx>,
  ): Promise<{ result: ExecutionResult<Value, Why>; replies: string[] }>;
}

/** What `createTestChat` gives: a conversation with cards, buttons and questions. */
export interface TestDialog<Ctx, Value, Why> extends TestChat<Ctx, Value, Why> {
  /** Sends one line, and resolves when its run has ended or waits for an answer. */
  send(text: string, overrides?: Partial<Ctx>): Promise<Exchange<Value, Why>>;
  /** Presses the latest button that has this label. `{ user }` presses it as somebody else. */
  click(label: string, overrides?: Partial<Ctx>): Promise<Exchange<Value, Why>>;
}

/** Any fields may be given; those that a `ChatContext` lacks must be. */
type Defaults<Ctx> = Partial<Ctx & ChatContext> & Omit<Ctx, keyof ChatContext>;

type Heard = Omit<Exchange<unknown, unknown>, "result">;

/** Where a run's messages go. One that waits for an answer then speaks into the exchange of that answer. */
interface Listener extends Destination {
  heard: Heard;
  /** The fields that the test gave, and the context that was made of them. */
  readonly given: Partial<ChatContext>;
  readonly ctx: Sender;
}

/** A message as text, and the card that it stands for with the context that sent it. */
type Body = { text: string; card?: undefined } | { text: string; card: Card; from: Sender };

/** The tightest limit among the platforms, so that a test meets what any of them would. */
const MAX_BUTTON_ID = 64;

/**
 * Talks to a pipeline with a ready-made `ChatContext`: the user `1`, named `tester`, in the channel `test`.
 *
 * @example const { replies } = await createTestChat(bot).send("!add 2 3");
 */
export function createTestChat<Ctx, Value, Why>(
  pipeline: Executable<Ctx, Value, Why>,
  ...[defaults]: ChatContext extends Ctx
    ? [defaults?: NoInfer<Defaults<Ctx>>]
    : [defaults: NoInfer<Defaults<Ctx>>]
): TestDialog<Ctx & ChatContext, Value, Why> {
  if (typeof pipeline?.execute !== "function") {
    throw new TypeError("createTestChat(): give it a pipeline from createPipeline().");
  }
  /** By label: the latest button, and where it was sent. */
  const buttons = new Map<string, { id: string | undefined; place: object }>();
  const surface: Surface<Listener, Body, unknown> = {
    maxButtonId: MAX_BUTTON_ID,
    progressInterval: 0,
    text: (text) => [{ text }],
    card: (card, _, from) => [{ text: cardText(card, from), card, from }],
    question: ({ line, card }, { ctx }) => [{ text: line, card, from: ctx }],
    progress: ({ line, ended }, { heard }) => void (ended || heard.progress.push(line)),
    post({ heard, given }, body) {
      if (body.card) {
        heard.cards.push(body.card);
        const { platform, channel, guild, prefix } = body.from;
        const place = { platform, channel, ...(guild && { guild }), prefix, dialogHost: given.dialogHost };
        for (const each of body.card.actions)
          if (each.type === "action") buttons.set(each.label, { id: each.id, place });
      }
      heard.replies.push(body.text);
      return given.reply?.(body.text);
    },
    settle: (send) => andThen(send(), (receipt) => receipt?.last),
  };
  const bot = pipeline as unknown as Executable<ChatContext>;
  const host = new Host(surface, createDispatcher(bot));
  const runs = new Runs<Listener>();

  function open(given: Partial<ChatContext>, heard: Heard): HostedRun<Listener, Body, unknown> {
    const ctx = { input: "", platform: "test", user: { id: "1", name: "tester" }, channel: { id: "test" } };
    const { platform, channel, dialogHost } = { ...ctx, ...given };
    const to = {
      channel: JSON.stringify([platform, channel?.id]),
      thread: dialogHost?.thread,
      heard,
      given,
      ctx,
    };
    const run = new HostedRun(host, { to }, ctx);
    // What the test gives comes first. Without a `refuse` of its own, refusals go to `reply`.
    delete run.ctx.refuse;
    Object.assign(ctx, given, { reply: run.ctx.reply, dialogHost: { ...run.ctx.dialogHost, ...dialogHost } });
    return run;
  }

  async function exchange(given: Partial<ChatContext>): Promise<Exchange<Value, Why>> {
    const heard: Heard = { replies: [], cards: [], progress: [] };
    const run = open(given, heard);
    const asker = runs.waitingFor(run.person);
    if (asker) asker.heard = heard;
    // Not through the dispatcher: an error is the test's to look at, and is not logged.
    const started = runs.start(run, { execute: (options) => bot.execute(run.ctx, options) });
    const followed = await runs.follow(started);
    const reason = { code: "questionAsked" };
    const data = { middleware: exchange, stage: "Conversation", reason, context: followed.to.ctx };
    const result = followed.result ?? { type: "cancelled", data };
    // Not enumerable, so that the whole still equals `{ result, replies }`.
    const extras = { cards: { value: heard.cards }, progress: { value: heard.progress } };
    return Object.defineProperties({ result, replies: heard.replies }, extras) as Exchange<Value, Why>;
  }

  function pressed(label: string): { input: string; invocation: Invocation } {
    const button = buttons.get(label);
    const known = [...buttons.keys()].map((each) => `"${each}"`).join(", ") || "none";
    assert(button, "click()", `no card had a button "${label}"; so far there were ${known}`);
    assert(
      button.id,
      "click()",
      `the call of "${label}" is too long for a button; add .wrap(Conversation()) to store it`,
    );
    return { ...button.place, ...readClick(button.id)! };
  }

  return {
    send: (text, overrides) => exchange({ input: text, ...defaults, ...overrides }),
    click: async (label, overrides) => exchange({ ...defaults, ...pressed(label), ...overrides }),
  };
}
