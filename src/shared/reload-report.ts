/** The diagnostics channel on which `watchCommands` tells a playground in the same process what is not loaded. */
export const RELOAD_CHANNEL = "pipecmd.reload";

/** Each report of a folder takes the place of the last. */
export interface ReloadReport {
  readonly registry: object;
  readonly folder: string;
  /** The message of a `LoadError` for all the files that are still at fault, if there are any. */
  readonly problem: string | undefined;
}
