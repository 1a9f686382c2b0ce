import type { Stats } from "node:fs";
import fs from "node:fs/promises";
import { dirname } from "node:path";
import type { Adapter } from "lowdb";
import { decodeText } from "../../../index.js";
import { ignoring, replaceFile, syncFolder } from "./disk.js";
import { checkJson, copyJson, isContainer, put } from "../json/value.js";
import type { Unlock } from "./socket.js";
import { parseJson } from "../json/parse.js";

/** An error that names the file, and keeps the `code` of its cause. */
export function fileError(action: string, path: string, cause: unknown): Error {
  const { message, code } = cause as NodeJS.ErrnoException;
  const error = new Error(`Cannot ${action} ${path}: ${message.replace(/\.$/, "")}.`, { cause });
  return code ? Object.assign(error, { code }) : error;
}

function kindOf(value: unknown): string {
  if (isContainer(value)) return Array.isArray(value) ? "an array" : "an object";
  return value == null ? String(value) : `a ${typeof value}`;
}

/** A lowdb adapter that holds the lock on its file. A write that has resolved survives a crash or a power cut. */
export class JsonFile<Data> implements Adapter<Data> {
  /** The file as it was last read or written. A difference from this means that another program has changed it. */
  #known: { bytes: Buffer; stats: Stats } | undefined;
  /** The last task in the queue of reads and writes. */
  #last: Promise<unknown> = Promise.resolve();
  /** A queued write that has not begun. Later writes join it. */
  #next: { data: Data; done: Promise<void> } | undefined;
  #closed: Promise<void> | undefined;
  /** Whether the changes are already known to be JSON. If so, the write need not check all the data. */
  isChecked = (): boolean => false;

  constructor(
    private readonly path: string,
    private readonly defaults: Data,
    private readonly unlock: Unlock,
  ) {}

  read(): Promise<Data> {
    this.#next = undefined;
    return this.#enqueue("read", () => this.#read());
  }

  write(data: Data): Promise<void> {
    if (this.#next) return Object.assign(this.#next, { data }).done;
    const next = {
      data,
      done: this.#enqueue("write", (): Promise<void> => {
        if (this.#next === next) this.#next = undefined;
        return this.#write(next.data);
      }),
    };
    return (this.#next = next).done;
  }

  close(): Promise<void> {
    this.#next = undefined;
    return (this.#closed ??= this.#enqueue("close", this.unlock));
  }

  async #enqueue<Value>(action: string, task: () => Promise<Value>): Promise<Value> {
    try {
      if (this.#closed) throw new Error("the database is closed");
      const done = this.#last.then(task);
      this.#last = done.catch(() => undefined);
      return await done;
    } catch (error) {
      throw fileError(action, this.path, error);
    }
  }

  async #read(): Promise<Data> {
    const stats = await fs.stat(this.path).catch(ignoring("ENOENT"));
    const known = stats && { stats, bytes: await fs.readFile(this.path) };
    const text = known ? decodeText(known.bytes) : "";
    const defaults = copyJson(this.defaults);
    const data = text.trim() ? parseJson(text) : defaults;
    this.#assertKind(data, "line 1, column 1: the data");
    if (isContainer(data) && !Array.isArray(data)) {
      for (const [key, value] of Object.entries(defaults as object)) {
        if (!Object.hasOwn(data, key)) put(data, key, value);
      }
    }
    this.#known = known;
    return data as Data;
  }

  #assertKind(data: unknown, subject: string): void {
    const [found, wanted] = [kindOf(data), kindOf(this.defaults)];
    if (found !== wanted) throw new TypeError(`${subject} is ${found}, but the defaults are ${wanted}`);
  }

  /** Refuses to write over what an editor, or a program that ignores the lock, has saved. */
  async #assertUnchanged(now: Stats): Promise<void> {
    const { stats, bytes } = this.#known ?? {};
    if (stats?.ino === now.ino && stats.size === now.size && stats.mtimeMs === now.mtimeMs) return;
    if (now.size === 0 || bytes?.equals(await fs.readFile(this.path))) return;
    throw new Error("another program has changed it. Restart, or call db.read(), to take up its changes");
  }

  async #write(data: Data): Promise<void> {
    if (!this.isChecked()) checkJson(data, ["data"]);
    this.#assertKind(data, "the data");
    const bytes = Buffer.from(`${JSON.stringify(data, null, 2)}\n`);
    const old = await fs.stat(this.path).catch(ignoring("ENOENT"));
    if (old) await this.#assertUnchanged(old);
    const before = this.#known?.bytes ?? Buffer.alloc(0);
    await this.#replace(bytes, old);
    try {
      await syncFolder(dirname(this.path));
    } catch (error) {
      // The caller is told that nothing was saved, so the old contents are put back.
      await this.#replace(before, old).catch(() => undefined);
      throw error;
    }
  }

  async #replace(bytes: Buffer, old: Stats | undefined): Promise<void> {
    this.#known = { bytes, stats: await replaceFile(this.path, bytes, old ?? this.#known?.stats) };
  }
}
