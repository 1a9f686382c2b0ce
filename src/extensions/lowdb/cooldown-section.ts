import { isRecord } from "../../shared/options.js";
import type { Container } from "./json-value.js";

/** The top-level key of the stored cooldowns. */
export const COOLDOWNS = "pipecmd:cooldowns";

/** The cooldowns are saved with the data, and held apart from it, so that no command sees or replaces them. */
export class CooldownSection {
  /** Has them under `COOLDOWNS`, where patches can reach them. */
  readonly holder: Container = {};

  /** Takes them out of data that was read before the database was guarded. */
  takeFrom(data: unknown): void {
    if (!isRecord(data) || !(COOLDOWNS in data)) return;
    this.holder[COOLDOWNS] = data[COOLDOWNS];
    Reflect.deleteProperty(data, COOLDOWNS);
  }

  /** Keeps those of what was just read, and gives the rest. */
  split(saved: unknown): unknown {
    delete this.holder[COOLDOWNS];
    // The adapter may keep what it has given.
    const data = isRecord(saved) && COOLDOWNS in saved ? { ...saved } : saved;
    this.takeFrom(data);
    return data;
  }

  /** What to write for the data. */
  join(data: unknown): unknown {
    return isRecord(data) && COOLDOWNS in this.holder ? { ...data, ...this.holder } : data;
  }
}
