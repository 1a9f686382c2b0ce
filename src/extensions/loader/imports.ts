// Finds the program's own files that a module may import, by reading their text. Node does not say who imports what.
import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { extname, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

/** How many of a module's imports are followed, the nearest first. */
const MAX_IMPORTS = 1000;

const COMMENT_OR_STRING = /\/\/.*|\/\*[^]*?\*\/|(["'])(?:\\.|(?!\1).)*\1|`(?:\\[^]|[^`\\])*`/g;
const TYPES_ONLY = /\b(?:import|export)\s+type\s+(?:\{[^}]*\}|\*(?:\s*as\s+\w+)?|\w+)\s*from\s*["'].*?["']/g;
/** Takes in every string, so that the words inside one are not read as an import. */
const IMPORT_OR_STRING = /(\b(?:from|import|(?:import|require)\s*\()\s*)?(["'])((?:\\.|(?!\2).)*)\2/g;

interface Source {
  /** Changes with each save, and costs no read. */
  saved: string;
  hash: string;
  /** Its specifiers, with the file of each that has been found. */
  imports: Map<string, string | undefined>;
}

/** One small entry for each file that was looked at. Node itself keeps every module for good. */
const sources = /* @__PURE__ */ new Map<string, Source>();

function specifiersIn(text: string): string[] {
  const code = text
    .replace(COMMENT_OR_STRING, (found, quote) => (quote ? found : " "))
    .replace(TYPES_ONLY, "");
  return [...code.matchAll(IMPORT_OR_STRING)].flatMap(([, keyword, , specifier]) =>
    keyword && specifier && !isBuiltin(specifier) ? specifier : [],
  );
}

function readSource(path: string): Source | undefined {
  try {
    const { ino, size, ctimeMs } = statSync(path);
    const saved = `${ino} ${size} ${ctimeMs}`;
    if (sources.get(path)?.saved !== saved) {
      const bytes = readFileSync(path);
      const specifiers = /^\.[cm]?[jt]sx?$/.test(extname(path)) ? specifiersIn(bytes.toString()) : [];
      const hash = createHash("sha256").update(bytes).digest("base64");
      sources.set(path, { saved, hash, imports: new Map(specifiers.map((each) => [each, undefined])) });
    }
    return sources.get(path);
  } catch {
    return undefined;
  }
}

/** As `require` would, which knows `#names` and, under tsx, the aliases of a tsconfig. */
function resolveImport(specifier: string, importer: string): string | undefined {
  const attempts = [
    () => specifier,
    () => specifier.replace(/\.([cm]?)js(x?)$/, ".$1ts$2"),
    () =>
      /^(?:\.|file:)/.test(specifier)
        ? fileURLToPath(new URL(specifier, pathToFileURL(importer)))
        : specifier,
  ];
  for (const attempt of attempts) {
    try {
      return createRequire(importer).resolve(attempt());
    } catch {
      // If no attempt finds it, the import itself says so.
    }
  }
  return undefined;
}

/** What tells one content of a file from another, or nothing if it cannot be read. */
export function hashOf(path: string): string | undefined {
  return readSource(path)?.hash;
}

/** The files outside `node_modules` that a module imports, directly or not, with the hash of each. */
export function importsOf(module: string): Map<string, string> {
  const found = new Map<string, string>();
  const queue = new Set([module]);
  for (const path of queue) {
    const source = readSource(path);
    if (!source) continue;
    if (path !== module && found.set(path, source.hash).size === MAX_IMPORTS) break;
    for (const [specifier, known] of source.imports) {
      const file = known ?? resolveImport(specifier, path);
      source.imports.set(specifier, file);
      if (file && !file.split(sep).includes("node_modules")) queue.add(file);
    }
  }
  return found;
}
