import type { ProgressUpdate } from "../../../index.js";
import type { Destination } from "../platform.js";
import type { Host, Request } from "./host.js";
import type { Sender } from "./surface.js";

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

  update({ line, ended }: ProgressUpdate): Promise<unknown> | undefined {
    const { replies } = this;
    this.#ended = ended;
    if (this.#failed && !ended) return undefined;
    return this.host.upkeep(this.to, this.ctx, (request) =>
      (ended ? this.#finish(line, replies, request) : this.#advance(line, replies, request)).catch(
        (error) => {
          this.#failed = true;
          throw error;
        },
      ),
    );
  }

  async #advance(line: string, replies: number, request: Request): Promise<void> {
    // A run whose last reply has just left needs a moment to end.
    await new Promise((resolve) => setTimeout(resolve));
    if (this.#ended || this.#failed) return;
    await request(async () => {
      if (this.#ended) return;
      await this.#show(line);
      this.#shownAfter = replies;
    });
  }

  async #finish(line: string, replies: number, request: Request): Promise<void> {
    const { surface } = this.host;
    const message = this.#message;
    if (!message) return;
    if (surface.remove) await request(() => surface.remove!(message.sent, this.to));
    else if (message.line !== line && !this.#failed && this.#shownAfter === replies)
      await request(() => this.#show(line));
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
