import { channel } from "node:diagnostics_channel";
import { stat } from "node:fs/promises";
import { basename, relative, sep } from "node:path";
import type { FSWatcher } from "chokidar";
import { createDispatcher, createPipeline, type Command } from "../../index.js";
import { RELOAD_CHANNEL, type ReloadReport } from "../../shared/reload-report.js";
import { loadFolder, toReader, type LoadOptions, type Reader } from "./commands.js";
import { isPrivate, isSource, listFiles, toPath } from "./files.js";
import { LoadError, type LoadFailure } from "./load-error.js";
import { Reloader, SETTLE } from "./reload.js";
import { StaleImports } from "./stale.js";
import { withdraw, type Target } from "./swap.js";

/** Options of `watchCommands`. */
export interface WatchOptions extends LoadOptions {
  /** Told after a reload which files were added, changed or deleted, by their absolute paths. */
  onReload?: ((files: readonly string[]) => unknown) | undefined;
  /** Gets a `LoadError` for a save that is bad or needs a restart, and other errors. `console.error` by default. */
  onError?: ((error: Error) => unknown) | undefined;
}

/** A folder that is being watched. */
export interface WatchedCommands {
  /** The folder's commands at this moment. */
  readonly commands: readonly Command[];
  /** Stops watching. The commands stay as they are. */
  close(): Promise<void>;
  /** Stops watching, and takes the commands out of the registry. */
  unload(): Promise<void>;
}

/** The milliseconds between looks at what raises no event: a swap of the folder, and files that commands import. */
const POLL = 500;

/** Tells one folder from another at the same path. The number of a deleted folder may be given out again. */
function identify(folder: string): Promise<string | undefined> {
  return stat(folder, { bigint: true }).then(
    ({ dev, ino, birthtimeNs }) => `${dev}:${ino}:${birthtimeNs}`,
    () => undefined,
  );
}

/** Resolves once every later change will be told. */
async function openWatcher(
  folder: string,
  onChange: () => void,
  onError: (error: unknown) => void,
): Promise<FSWatcher> {
  // Imported here, so that a program which only loads never pays for it.
  const { watch } = await import("chokidar");
  const watcher = watch(folder, {
    ignoreInitial: true,
    // It would hold deletions back, which the reloader tells from saves by itself.
    atomic: false,
    ignored: (path, stats) =>
      relative(folder, path)
        .split(sep)
        .some((name) => name !== ".." && isPrivate(name)) ||
      (stats?.isFile() === true && !isSource(basename(path))),
  });
  watcher.on("error", onError).on("all", () => onChange());
  await new Promise<void>((resolve) => watcher.once("ready", resolve));
  return watcher;
}

/**
 * Loads a folder as `loadCommands` does, and then follows its changes until `close()`. A file that fails to load
 * leaves its old commands in place.
 *
 * @example const watcher = await watchCommands(commands, "./commands")
 */
export async function watchCommands(
  registry: Target,
  folder: string | URL,
  options: WatchOptions = {},
): Promise<WatchedCommands> {
  const readFile = toReader(registry, options, "watchCommands()", ["onReload", "onError"]);
  const root = toPath(folder, "watchCommands()");
  const { onReload, onError } = options;
  const { report, track } = createDispatcher(createPipeline(), {
    onError: onError && ((error) => onError(error)),
  });
  const stale = new StaleImports(root);
  const read: Reader = (file, version) => (stale.note(file, version.path), readFile(file, version));
  let closed = false;
  let queued = false;
  let watcher: FSWatcher | undefined;
  let watched: string | undefined;
  let unloaded: readonly LoadFailure[] = [];
  const outdated: LoadFailure[] = [];

  function publish(): void {
    const failures = [...unloaded, ...outdated];
    const problem = failures.length ? new LoadError(root, failures).message : undefined;
    channel(RELOAD_CHANNEL).publish({ registry, folder: root, problem } satisfies ReloadReport);
  }

  /** A watcher stays with its folder when that, or one above it, is moved away; the path then needs a new one. */
  async function follow(): Promise<void> {
    const now = await identify(root);
    if (watcher && now === watched) return;
    watched = now;
    // Chokidar would share the old folder's handles with a watcher that was opened first.
    await watcher?.close();
    watcher = await openWatcher(root, enqueue, report);
  }

  async function reload(reloader: Reloader): Promise<void> {
    queued = false;
    if (closed) return;
    await follow();
    const { files, failures: unread } = await reloader.scan();
    if (closed) return;
    stale.keep(files);
    const { changed, failures: refused } = reloader.apply(files);
    if (unread.length || refused.length) report(new LoadError(root, [...unread, ...refused]));
    unloaded = reloader.failures;
    publish();
    // Not awaited, so that a listener may await close().
    if (changed.length && onReload) track(Promise.resolve(changed).then(onReload));
  }

  /** However many events come during a reload, one more follows it. */
  function enqueue(): void {
    if (queued) return;
    queued = true;
    // A failed start is the caller's to see.
    queue = queue.then(() => started.then(reload, () => undefined)).catch(report);
  }

  function reportStale(confirming = false): void {
    if (closed) return;
    const { failures, unsettled } = stale.look();
    if (failures.length) {
      report(new LoadError(root, failures));
      outdated.push(...failures);
      publish();
    }
    if (unsettled && !confirming) setTimeout(reportStale, SETTLE, true).unref();
  }

  async function close(): Promise<void> {
    closed = true;
    clearInterval(timer);
    await queue;
    await watcher?.close();
  }

  // A missing folder is refused before chokidar starts to wait for it.
  await listFiles(root);
  let queue: Promise<void> = Promise.resolve();
  const timer = setInterval(() => {
    void identify(root).then((now) => now !== watched && enqueue());
    reportStale();
  }, POLL);
  // Watching begins first, so that no save falls between the load and the watch.
  const started = follow()
    .then(() => loadFolder(registry, root, read))
    .then(({ held, stamps }) => new Reloader(registry, root, read, held, stamps));

  try {
    const reloader = await started;
    return {
      get commands() {
        return reloader.commands;
      },
      close,
      unload: () => close().finally(() => withdraw(registry, reloader.commands)),
    };
  } catch (error) {
    await close();
    throw error;
  }
}
