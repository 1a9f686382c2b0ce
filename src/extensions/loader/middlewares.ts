import { createMiddleware, createPipeline } from "../../index.js";
import type { ChatContext, Middleware, Pipeline, Reason } from "../../index.js";
import { basename, extname } from "node:path";
import { listFiles, toPath } from "./files.js";
import { LoadError } from "./load-error.js";
import { importVersion, loadEach, readVersion, timeoutOf, type Exports } from "./modules.js";

/** A pipeline while it is put together from stages whose types no compiler has seen. */
interface Untyped {
  pipe(stage: unknown): Untyped;
  wrap(wrap: unknown): Untyped;
}

/** An anonymous export would show in results and logs as "default". */
function named(stage: unknown, file: string): unknown {
  if (typeof stage !== "function" || "displayName" in stage) return stage;
  if (!/^(?:|wrap|default|.*_default)$/.test(stage.name)) return stage;
  return createMiddleware(stage as Middleware<unknown>, basename(file, extname(file)));
}

function extend(pipeline: Untyped, exports: Exports, file: string): Untyped {
  // In CommonJS the default export is the object that holds `wrap`. A pipeline has a method of that name.
  const holder = exports.default as Exports | undefined;
  const holdsWrap = typeof holder === "object" && holder?.wrap !== undefined && !("pipe" in holder);
  if (holdsWrap) return pipeline.wrap(named(holder.wrap, file));
  if (holder === undefined && exports.wrap !== undefined) return pipeline.wrap(named(exports.wrap, file));
  if (holder === undefined) {
    throw new Error('it exports neither a default nor "wrap"; start its name with "_" to skip it');
  }
  if (exports.wrap !== undefined && exports.wrap !== holder?.wrap) {
    throw new Error('it exports both a default and "wrap"; give each a file, so that their order is clear');
  }
  return [holder].flat().reduce((chain: Untyped, stage) => chain.pipe(named(stage, file)), pipeline);
}

/**
 * Makes a pipeline of a folder's files in the order of their names. A file's default export (a middleware, a
 * pipeline or an array) is piped; an export named `wrap` runs around all that follows. `In` and `Ctx` are the
 * context before and after, which the compiler takes on trust.
 *
 * @example (await loadMiddlewares("./middlewares")).pipe(Executor())
 */
export async function loadMiddlewares<In = ChatContext, Ctx = In>(
  folder: string | URL,
  options: { timeout?: number | undefined } = {},
): Promise<Pipeline<In, Ctx, Reason>> {
  const root = toPath(folder, "loadMiddlewares()");
  const timeout = timeoutOf(options, "loadMiddlewares()");
  let pipeline = createPipeline() as Untyped;
  const failures = await loadEach(root, await listFiles(root), async (file) => {
    pipeline = extend(pipeline, await importVersion(await readVersion(file), timeout), file);
  });
  if (failures.length) throw new LoadError(root, failures);
  return pipeline as Pipeline<In, Ctx, Reason>;
}
