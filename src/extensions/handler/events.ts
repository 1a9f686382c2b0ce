// Tells a handler's listeners how a run went, and its log what they do not hear.
import type { EventEmitter } from "node:events";
import { fail, type BuiltInReason, type ExecutionResult } from "../../index.js";
import { isPunctuation } from "../../shared/punctuation.js";
import type { ExecutorContext, HandlerLog } from "./contracts.js";

export class Announcer {
  readonly #warned = new Set<string>();

  constructor(
    private readonly emitter: EventEmitter,
    private readonly log: () => HandlerLog,
  ) {}

  /** Gives the first warning on each topic. Never rejects. */
  async warn(topic: string, message: string): Promise<void> {
    if (this.#warned.has(topic)) return;
    this.#warned.add(topic);
    const text = `pipecmd/handler: ${message}`;
    try {
      const log = this.log();
      await (log.warn ? log.warn(text) : console.warn(text));
    } catch {
      console.warn(text);
    }
  }

  /** Like `emit`, but it waits for the listeners, and what they throw is reported. Never rejects. */
  async tell(event: string, execution: ExecutorContext, details?: object): Promise<void> {
    const given = details ? { ...execution, ...details } : execution;
    const calls = this.emitter.rawListeners(event).map(async (listener) => {
      try {
        await listener.call(this.emitter, given);
      } catch (error) {
        if (event === "commandError") await this.#log(error);
        else await this.#error(execution, fail(error).data);
      }
    });
    await Promise.all(calls);
  }

  async conclude(result: ExecutionResult, execution: ExecutorContext): Promise<void> {
    if (result.type === "success") return;
    if (result.type === "error") return this.#error(execution, result.data.error);
    const reason = result.data.reason as BuiltInReason;
    // The `in` tests pass over a command that cancels with one of these codes and none of its details.
    if (reason.code === "invalidUsage" && "errors" in reason) {
      await this.tell("invalidUsage", execution, { errors: reason.errors });
    } else if (reason.code === "failedChecks" && "checks" in reason) {
      await this.tell("failedChecks", execution, { checks: reason.checks, failedChecks: reason.checks });
    } else if (reason.code === "commandNotFound" && !isPunctuation(execution.name ?? "")) {
      await Promise.all([this.tell("commandNotFound", execution), this.tell("unknownCommand", execution)]);
    }
  }

  #error(execution: ExecutorContext, error: Error): Promise<void> {
    const heard = this.emitter.listenerCount("commandError") > 0;
    return heard ? this.tell("commandError", execution, { error }) : this.#log(error);
  }

  async #log(error: unknown): Promise<void> {
    try {
      await this.log().error(error);
    } catch {
      console.error(error);
    }
  }
}
