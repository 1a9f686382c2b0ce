// Which files of a folder are loaded, and in which order.
import { readdir, realpath, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { codeOf } from "../../shared/values.js";

// A fixed locale, so that the order is the same on every machine.
const collator = /* @__PURE__ */ new Intl.Collator("en", { numeric: true });

/** The absolute path of a folder that is given as a path, a file URL or the text of one. */
export function toPath(folder: string | URL, owner: string): string {
  if (typeof folder === "string" && folder && !/^file:/i.test(folder)) return resolve(folder);
  if (/^file:/i.test(String(folder))) return resolve(fileURLToPath(String(folder)));
  throw new TypeError(`${owner}: give the folder as a path or a file URL.`);
}

/** Whether a file or folder of this name is passed over with all that it holds. */
export function isPrivate(name: string): boolean {
  return /^[_.]|^node_modules$/.test(name);
}

/** Whether a file of this name is code other than a test or a declaration. */
export function isSource(name: string): boolean {
  return /\.(?:[cm]?[jt]s|[jt]sx)$/.test(name) && !/\.(?:test|spec|test-d)\.\w+$|\.d\.[cm]?ts$/.test(name);
}

/** Whether the compiler has written this file's output beside it. */
function isCompiled(name: string, siblings: ReadonlySet<string>): boolean {
  const output = name.replace(/\.([cm]?)(?:tsx?|jsx)$/, ".$1js");
  return output !== name && siblings.has(output);
}

async function walk(folder: string, visited: Set<string>): Promise<string[]> {
  // A link may lead back to a folder that has been read.
  const real = await realpath(folder);
  if (visited.has(real)) return [];
  visited.add(real);

  const entries = await readdir(folder, { withFileTypes: true });
  entries.sort((a, b) => collator.compare(a.name, b.name) || (a.name < b.name ? -1 : 1));
  const names = new Set(entries.map(({ name }) => name));
  const files: string[] = [];
  for (const entry of entries.filter(({ name }) => !isPrivate(name))) {
    const path = join(folder, entry.name);
    // A broken link counts as a file, so that it is reported.
    const target = entry.isSymbolicLink() ? await stat(path).catch(() => entry) : entry;
    if (target.isDirectory()) files.push(...(await walk(path, visited).catch(noneIfGone)));
    else if (isSource(entry.name) && !isCompiled(entry.name, names)) files.push(path);
  }
  return files;
}

/** A folder that has been deleted holds no files. */
export function noneIfGone(error: unknown): string[] {
  if (codeOf(error) === "ENOENT") return [];
  throw error;
}

/** The files to load from a folder and those below it, in the order of their names: `2-` before `10-`. */
export async function listFiles(folder: string): Promise<string[]> {
  try {
    return await walk(folder, new Set());
  } catch (cause) {
    const code = codeOf(cause);
    if (code !== "ENOENT" && code !== "ENOTDIR") throw cause;
    const message = `There is no folder ${folder}. A relative path starts at the working directory; for one beside your file, write new URL("./name", import.meta.url).`;
    throw Object.assign(new Error(message, { cause }), { code });
  }
}
