/** The fields of a command that guard it. */
export type Guard = "permissions" | "checks" | "concurrency" | "cooldown";

/** In the order of their stages. */
export const GUARDS: readonly Guard[] = ["permissions", "checks", "concurrency", "cooldown"];

/** `uses` calls in a window of `per` milliseconds, which opens with the first of them. */
export interface CooldownLimit {
  readonly uses: number;
  readonly per: number;
}

/** Who shares a cooldown or a concurrency limit. Outside a guild, `guild` means the channel. */
export type Scope<Ctx = never> = "user" | "channel" | "guild" | "global" | ((ctx: Ctx) => string | number);
