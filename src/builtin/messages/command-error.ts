const BRAND: unique symbol = /* @__PURE__ */ Symbol.for("pipecmd.CommandError");

/** What a `CommandError` can carry beside its message. */
export interface CommandErrorOptions {
  /** For programs; `commandError` by default. */
  code?: string | undefined;
  /** What the user might do about it; shown under the message. */
  suggest?: string | undefined;
  /** The exit code of a command-line program. */
  exitCode?: number | undefined;
  cause?: unknown;
}

/** An error whose message is meant for the user: `Replier` shows it, and does not report it to `onError`. */
export class CommandError extends Error {
  override name = "CommandError";
  readonly code: string;
  readonly suggest: string | undefined;
  readonly exitCode: number | undefined;

  /** Also true for the class of another installed copy of pipecmd. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === CommandError ? BRAND in Object(value) : super[Symbol.hasInstance](value);
  }

  constructor(message: string, options: CommandErrorOptions = {}) {
    super(message, options);
    this.code = options.code ?? "commandError";
    this.suggest = options.suggest;
    this.exitCode = options.exitCode;
    Object.defineProperty(this, BRAND, { value: true });
  }
}
