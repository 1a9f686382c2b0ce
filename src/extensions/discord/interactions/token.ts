import { RESTJSONErrorCodes, type RepliableInteraction } from "discord.js";
import { codeOf } from "../../../shared/values.js";

const ACKNOWLEDGERS = ["reply", "deferReply", "update", "deferUpdate", "showModal", "launchActivity"];
/** After one of these, nothing more can be sent with the interaction's token. */
const FINAL: readonly unknown[] = [
  RESTJSONErrorCodes.UnknownInteraction,
  RESTJSONErrorCodes.UnknownWebhook,
  RESTJSONErrorCodes.InvalidWebhookToken,
];

/** The use of one interaction's token: no request races an acknowledgement, and none is made once it has expired. */
export class Token {
  expired = false;
  private acknowledging: Promise<unknown> | undefined;

  constructor(private readonly interaction: RepliableInteraction) {
    for (const name of ACKNOWLEDGERS) this.takeTurns(name);
  }

  /** Calls `step` when no acknowledgement is on its way, so that it can rely on `deferred` and `replied`. */
  async inTurn<Value>(step: () => Value): Promise<Awaited<Value> | undefined> {
    while (this.acknowledging) await this.acknowledging;
    if (this.expired) return undefined;
    try {
      return await step();
    } catch (error) {
      this.expired = FINAL.includes(codeOf(error));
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
