import { relative } from "node:path";
import { fail } from "../../index.js";

/** A file that could not be loaded, by its absolute path, and the cause. */
export interface LoadFailure {
  readonly file: string;
  readonly error: Error;
}

/** Names every file of a folder that could not be loaded. */
export class LoadError extends AggregateError {
  override readonly name = "LoadError";
  declare readonly failures: readonly LoadFailure[];

  constructor(folder: string, failures: readonly LoadFailure[]) {
    const count = failures.length === 1 ? "1 file" : `${failures.length} files`;
    const lines = failures.map(({ file, error }) => {
      const cause = error.name === "Error" ? error.message : `${error.name}: ${error.message}`;
      return `\n  ${relative(folder, file)}: ${cause.replaceAll("\n", "\n    ")}`;
    });
    super(
      failures.map(({ error }) => error),
      `Could not load ${count} in ${folder}:${lines.join("")}`,
    );
    // Not enumerable, or printing this error would show each cause a third time.
    Object.defineProperty(this, "failures", { value: failures });
  }
}

export function toFailure(file: string, thrown: unknown): LoadFailure {
  return { file, error: fail(thrown).data };
}
