// Imports the present content of a file, past the caches of both module systems.
import { isUtf8 } from "node:buffer";
import { createHash, randomUUID } from "node:crypto";
import { readFile, realpath, stat } from "node:fs/promises";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { decodeText } from "../../index.js";
import { assertOptions } from "../../shared/options.js";
import { codeOf } from "../../shared/values.js";
import { within } from "../../shared/within.js";
import { blame } from "./blame.js";
import { importSafely } from "./echo.js";
import { LoadError, toFailure, type LoadFailure } from "./load-error.js";

/** What a file exports, by name. */
export type Exports = Readonly<Record<string, unknown>>;

/** One saved state of a file. */
export interface Version {
  readonly path: string;
  readonly stamp: string;
  readonly bytes: Uint8Array;
}

/** The last import of each file. Node itself keeps every module for good, so this adds little. */
const imported = /* @__PURE__ */ new Map<string, { stamp: string | undefined; url: string }>();

class ImportTimeout extends Error {}

export function timeoutOf({ timeout = 30_000 }: { timeout?: number | undefined }, owner: string): number {
  assertOptions({ timeout }, owner, { timeout: "delay" });
  return timeout;
}

export async function readVersion(file: string): Promise<Version> {
  const path = await realpath(file);
  const info = await stat(path);
  if (!info.isFile()) throw new Error("it is not a regular file");
  const bytes = await readFile(path);
  // The time tells saves of equal content apart, and the content tells saves within one clock tick apart.
  return { path, bytes, stamp: `${info.mtimeMs} ${createHash("sha256").update(bytes).digest("base64")}` };
}

/** Node reads every module as UTF-8, and would silently garble the strings of any other. */
function assertUtf8(bytes: Uint8Array): void {
  if (isUtf8(bytes) && !bytes.subarray(0, 2).includes(0)) return;
  decodeText(bytes);
  throw new Error("it is UTF-16, which Node cannot run; save it as UTF-8");
}

function urlOf({ path, stamp }: Version): string {
  const last = imported.get(path);
  if (last?.stamp === stamp) return last.url;
  // The first import has the plain URL, and so shares its module with the program's own imports of that file.
  const url = pathToFileURL(path).href + (last ? `?version=${randomUUID()}` : "");
  if (last) delete createRequire(path).cache[path];
  imported.set(path, { stamp, url });
  return url;
}

/** Sees through a module that a compiler has turned into CommonJS. */
function unwrap(namespace: Exports): Exports {
  const inner = namespace.default as Exports | null | undefined;
  return inner?.__esModule ? inner : namespace;
}

export async function importVersion(version: Version, timeout: number): Promise<Exports> {
  assertUtf8(version.bytes);
  const url = urlOf(version);
  try {
    const namespace = await within(timeout, importSafely(url) as Promise<Exports>);
    if (namespace !== "late") return unwrap(namespace);
    const fix = "if it imports the module that awaits this load, move what they share into a third file";
    throw new ImportTimeout(`it did not load in ${timeout} ms; ${fix}`);
  } catch (cause) {
    // Jest, as it is set up by default, has no `import()`; its `require()` compiles the file.
    if (String(codeOf(cause)).startsWith("ERR_VM_DYNAMIC_IMPORT_CALLBACK_MISSING")) {
      return unwrap({ default: createRequire(version.path)(version.path) });
    }
    // Node remembers a failure, so the next attempt needs another URL.
    imported.set(version.path, { stamp: undefined, url });
    if (codeOf(cause) !== "ERR_UNKNOWN_FILE_EXTENSION") throw await blame(cause, version.path);
    const fix = "compile it first, or start Node with --import tsx";
    throw new Error(`this runtime cannot load it; ${fix} (${(cause as Error).message})`, { cause });
  }
}

/** Visits the files one at a time, and returns those for which `load` threw. */
export async function loadEach(
  folder: string,
  files: readonly string[],
  load: (file: string) => Promise<void>,
): Promise<LoadFailure[]> {
  const failures: LoadFailure[] = [];
  for (const file of files) {
    try {
      await load(file);
    } catch (error) {
      failures.push(toFailure(file, error));
      // The files after it are likely to wait for the same thing, each for as long.
      if (error instanceof ImportTimeout) throw new LoadError(folder, failures);
    }
  }
  return failures;
}
