import type { ChatContext, Executable, ExecutionResult } from "../../index.js";

/** A conversation with a pipeline. */
export interface TestChat<Ctx, Value, Why> {
  /** Sends one line, and resolves to the result and to what was replied during that run. */
  send(
    text: string,
    overrides?: Partial<Ctx>,
  ): Promise<{ result: ExecutionResult<Value, Why>; replies: string[] }>;
}

/** Any fields may be given; those that a `ChatContext` lacks must be. */
type Defaults<Ctx> = Partial<Ctx & ChatContext> & Omit<Ctx, keyof ChatContext>;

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
): TestChat<Ctx & ChatContext, Value, Why> {
  if (typeof pipeline?.execute !== "function") {
    throw new TypeError("createTestChat(): give it a pipeline from createPipeline().");
  }
  return {
    async send(text, overrides) {
      const replies: string[] = [];
      const given: Partial<ChatContext> = { ...defaults, ...overrides };
      const ctx: ChatContext = {
        input: text,
        platform: "test",
        user: { id: "1", name: "tester" },
        channel: { id: "test" },
        ...given,
        reply(reply) {
          replies.push(reply);
          return given.reply?.(reply);
        },
      };
      return { result: await pipeline.execute(ctx as Ctx), replies };
    },
  };
}
