// Tells whether Node has loaded a file. A module's text cannot: an `import()` may never run, and a compiler drops
// an import that only gives types.
import type * as Inspector from "node:inspector";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

/** ES modules with a syntax error. Node remembers them like any other, but V8 has no script for them. */
const unparsable = /* @__PURE__ */ new Set<string>();

export function noteUnparsable(path: string): void {
  unparsable.add(path);
}

/** Node keeps its list of ES modules to itself, but V8 names every script to a new session, before `post` returns. */
function scriptUrls({ Session }: typeof Inspector): string[] {
  const urls: string[] = [];
  const session = new Session();
  session.connect();
  try {
    session.on("Debugger.scriptParsed", ({ params }) => urls.push(params.url));
    session.post("Debugger.enable");
  } finally {
    session.disconnect();
  }
  return urls;
}

/** `path` is a real path. Where the runtime has no inspector, only CommonJS and JSON files are known. */
export function isLoaded(path: string): boolean {
  const require = createRequire(path);
  if (require.cache[path] || unparsable.has(path)) return true;
  try {
    const urls = scriptUrls(require("node:inspector") as typeof Inspector);
    return urls.some((url) => (url.startsWith("file:") ? fileURLToPath(url) : url) === path);
  } catch {
    return false;
  }
}
