import type { ProgressUpdate } from "../../../index.js";
import { NoSpareRate } from "../pacing.js";
import type { Destination } from "../platform.js";
import type { Host } from "./host.js";
import type { Request, Sender } from "./surface.js";

/** Progress waits for a rate outside the queue, where it holds up no answer. It asks again after these milliseconds. */
const RETRY_INTERVAL = 250;

/** The one message that shows a run's progress. It never changes after the run's last reply. */
export class ProgressMessage<To extends Destination, Body, Sent> {
  #message: { sent: Sent; line: string } | undefined;
  #ended = false;
  /** After a failure it keeps quiet, so that one cause is reported once. */
  #failed = false;
  /** How many replies the run has sent, and how many of those came before the update that shows. */
  replies = 0;
  #shownAfter = 0;

  constructor(
    private readonly host: Host<To, Body, Sent>,
    private readonly to: To,
    private readonly ctx: Sender,
  ) {}

  async update({ line, ended }: ProgressUpdate): Promise<void> {
    const { replies } = this;
    this.#ended = ended;
    if (!ended) {
      while (
        !this.#ended &&
        !this.#failed &&
        !(await this.#try((request) => this.#advance(line, replies, request)))
      )
        await new Promise((resolve) => setTimeout(resolve, RETRY_INTERVAL).unref?.());
      return;
    }
    const ending = this.#try((request) => this.#finish(line, replies, request)).then(async (isDone) => {
      if (isDone || !this.host.surface.remove) return;
      // The message has to go, so it waits for the rate, but behind the answer.
      await new Promise((resolve) => setTimeout(resolve));
      await this.#try((request) => this.#remove(request, "message"));
    });
    this.host.dispatcher.track(ending);
    await ending;
  }

  /** Resolves to `false` if the rates had nothing to spare. A failure goes to `onError`. */
  async #try(task: (request: Request) => Promise<unknown>): Promise<boolean> {
    let hadSpare = true;
    await this.host.upkeep(this.to, this.ctx, (request) =>
      task(request).catch((error: unknown) => {
        if (error instanceof NoSpareRate) return void (hadSpare = false);
        this.#failed = true;
        throw error;
      }),
    );
    return hadSpare;
  }

  async #advance(line: string, replies: number, request: Request): Promise<void> {
    // A run whose last reply has just left needs a moment to end.
    await new Promise((resolve) => setTimeout(resolve));
    if (this.#ended || this.#failed) return;
    const show = async (): Promise<void> => {
      if (this.#ended) return;
      await this.#show(line);
      this.#shownAfter = replies;
    };
    await request(show, this.host.paceOf(this.to, this.#message ? "edit" : "post", "progress"));
  }

  async #finish(line: string, replies: number, request: Request): Promise<void> {
    const { host } = this;
    const message = this.#message;
    if (!message) return;
    if (host.surface.remove) await this.#remove(request, "progress");
    else if (message.line !== line && !this.#failed && this.#shownAfter === replies)
      await request(() => this.#show(line), host.paceOf(this.to, "edit", "progress"));
  }

  async #remove(request: Request, priority: "progress" | "message"): Promise<void> {
    const { host, to } = this;
    await request(() => host.surface.remove!(this.#message!.sent, to), host.paceOf(to, "remove", priority));
  }

  async #show(line: string): Promise<void> {
    const { surface } = this.host;
    const [body] = surface.text(surface.escape?.(line) ?? line, this.to);
    if (body === undefined) return;
    if (this.#message) {
      await surface.edit!(this.#message.sent, body, this.to);
      this.#message.line = line;
    } else {
      const sent = await surface.post(this.to, body, { kind: "progress", part: 0, parts: 1 });
      if (surface.canEdit?.(sent) ?? true) this.#message = { sent, line };
    }
  }
}
