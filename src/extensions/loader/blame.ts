// Makes the error of a failed import name the file that is at fault, which may be one that the module imports.
import { execFile } from "node:child_process";
import { readFile, stat } from "node:fs/promises";
import { basename, dirname, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { importsOf } from "./imports.js";
import { noteUnparsable } from "./loaded.js";

/** How many files are searched for a syntax error, the latest saves first. Each search starts a process. */
const MAX_SUSPECTS = 30;

interface SourceLocation {
  file: string;
  line: string;
}

/** The state of the imports when an error was first thrown. Node throws the same one again for a module that it has cached. */
const firstSeen = /* @__PURE__ */ new WeakMap<
  Error,
  { module: string; imports: Map<string, string>; location?: SourceLocation }
>();

/** Node starts the stack with the file and line for CommonJS, and for an import of a name that is not exported. */
function locationInStack({ stack = "" }: Error): SourceLocation | undefined {
  const [, file, line] = /^((?:file:|\/|[a-z]:\\).*):(\d+)\r?\n/i.exec(stack) ?? [];
  return file && line ? { file: file.startsWith("file:") ? fileURLToPath(file) : file, line } : undefined;
}

/** For an ES module Node keeps the line to itself, and prints it only when the error ends a process. */
async function lineOfError(file: string, { message }: Error): Promise<string | undefined> {
  const text = await readFile(file);
  const printed = await new Promise<string>((resolve) => {
    const options = { env: { ...process.env, NODE_OPTIONS: "" }, timeout: 10_000, windowsHide: true };
    const args = ["--input-type=module", "--check"];
    const { stdin } = execFile(process.execPath, args, options, (_, __, stderr) => resolve(stderr));
    stdin?.on("error", () => undefined).end(text);
  });
  return printed.includes(`SyntaxError: ${message}`) ? /^\[stdin\]:(\d+)/m.exec(printed)?.[1] : undefined;
}

async function locate(error: Error, files: readonly string[]): Promise<SourceLocation | undefined> {
  const location = locationInStack(error);
  // In a program that is packed with its runtime, `execPath` would start the program again.
  if (location || !/^node/i.test(basename(process.execPath))) return location;
  const modules = files.filter((file) => /\.m?js$/.test(file));
  const saves = await Promise.all(modules.map(async (file) => ({ file, at: (await stat(file)).mtimeMs })));
  for (const { file } of saves.sort((a, b) => b.at - a.at).slice(0, MAX_SUSPECTS)) {
    const line = await lineOfError(file, error);
    if (!line) continue;
    noteUnparsable(file);
    return { file, line };
  }
  return undefined;
}

/** The error to report for what the import of `module` threw. It is that itself, if there is nothing to add. */
export async function blame(thrown: unknown, module: string): Promise<unknown> {
  if (!(thrown instanceof Error)) return thrown;
  const name = (file: string): string => relative(dirname(module), file);
  let first = firstSeen.get(thrown);
  if (!first) {
    const imports = importsOf(module);
    const isSyntax = thrown.name === "SyntaxError";
    const location = isSyntax && (await locate(thrown, [module, ...imports.keys()]).catch(() => undefined));
    firstSeen.set(thrown, (first = { module, imports, ...(location && { location }) }));
  }

  const { imports, location } = first;
  const now = new Map([...importsOf(first.module), ...importsOf(module)]);
  const suspects = location ? [location.file] : [...imports.keys()];
  const changed = suspects.filter((file) => imports.has(file) && now.get(file) !== imports.get(file));
  if (changed.length) {
    const fault = `Node remembers that its import failed (${thrown.message})`;
    return new Error(`${fault}; restart to load the new ${changed.map(name).join(", ")}`, { cause: thrown });
  }
  if (!location) return thrown;
  const where =
    location.file === module
      ? `line ${location.line}`
      : `${name(location.file)}:${location.line}, which it imports`;
  return new SyntaxError(`${thrown.message} (in ${where})`, { cause: thrown });
}
