import { clearScreenDown, createInterface, cursorTo, moveCursor, type Interface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import {
  complete,
  createDispatcher,
  printable,
  type ChatContext,
  type CommandSource,
  type ErrorListener,
  type Executable,
} from "../../index.js";
import { assertOptions } from "../../shared/options.js";
import { offersForTab } from "../../shared/tab.js";
import { pipedLines } from "./piped-lines.js";

/** Options of `startRepl`. */
export interface ReplOptions<Fields = object> {
  /** `"> "` by default. */
  prompt?: string | undefined;
  /** Turns on Tab completion, for lines that start with `prefix`. */
  commands?: CommandSource | undefined;
  prefix?: string | undefined;
  /** Fields to add to each run's context, or to replace in it, such as `user`. Completion gets them too. */
  context?: (Fields & Partial<ChatContext>) | undefined;
  input?: (Readable & { isTTY?: boolean }) | undefined;
  output?: (Writable & { isTTY?: boolean }) | undefined;
  /** Gets errors that no `Replier` dealt with, and those of the streams. `console.error` by default. */
  onError?: ErrorListener | undefined;
}

/** A running REPL. */
export interface Repl {
  /** Resolves when the input has ended, or `close` was called, and the last run is done. */
  readonly closed: Promise<void>;
  /** Stops reading, and waits for the run in flight; so a command that calls it must not wait for it. */
  close(): Promise<void>;
}

const HISTORY_SIZE = 1000;

const dim = (text: string): string => (process.env.NO_COLOR ? text : `\x1b[2m${text}\x1b[22m`);

async function suggest(
  line: string,
  { commands, prefix = "" }: Pick<ReplOptions, "commands" | "prefix">,
  ctx: object,
): Promise<[string[], string]> {
  const word = line.split(/\s/).at(-1)!;
  if (!commands || !(line.startsWith(prefix) || line === "")) return [[], word];
  const text = line.slice(prefix.length);
  const lead = word === line ? prefix : "";
  const found = offersForTab(await complete(commands, text, ctx), word.slice(lead.length)).map(
    (each) => lead + printable(each, { singleLine: true }),
  );
  return [found.length === 1 ? [`${found[0]} `] : found, word];
}

/**
 * Chats with a pipeline in a terminal. Lines run one after another. On a TTY there is a prompt with history,
 * and Ctrl-C aborts the run in progress, or leaves if there is none.
 *
 * @example startRepl(bot, { commands, prefix: "!" })
 */
export function startRepl<Fields = object>(
  pipeline: Executable<ChatContext & NoInfer<Fields>>,
  options: ReplOptions<Fields> = {},
): Repl {
  assertOptions(options, "startRepl()", {
    prompt: "string",
    commands: "object",
    prefix: "string",
    context: "object",
    input: "object",
    output: "object",
    onError: "function",
  });
  const { input = process.stdin, output = process.stdout, prompt = "> " } = options;
  const onTerminal = input.isTTY && output.isTTY;
  const dispatcher = createDispatcher(pipeline as Executable<ChatContext>, {
    onError: options.onError,
    onSilence: onTerminal ? (why) => print(dim(`No reply. ${printable(why)}`)) : undefined,
  });
  let terminal: Interface | undefined;
  let running: AbortController | undefined;
  let stopped = false;
  let ended = false;

  const contextFor = (line: string): ChatContext => ({
    platform: "repl",
    user: { id: "local", name: "you" },
    channel: { id: "repl" },
    monospace: true,
    reply: (text) => print(printable(text)),
    ...options.context,
    input: line,
  });

  /** Writes above the line that is being typed, and waits, which keeps a slow reader from piling replies up. */
  function print(text: string): Promise<unknown> {
    const editor = terminal && !ended && (!running || terminal.line) ? terminal : undefined;
    const rows = editor?.getCursorPos().rows ?? 0;
    if (editor) {
      moveCursor(output, 0, -rows);
      cursorTo(output, 0);
      clearScreenDown(output);
    }
    // A failure goes to the stream's listener. The editor goes up its own rows before it draws them again.
    const written = new Promise((resolve) => output.write(text + "\n".repeat(1 + rows), resolve));
    editor?.prompt(true);
    return written;
  }

  function stop(): void {
    stopped = true;
    if (terminal) terminal.close();
    else input.destroy();
  }

  function onOutputError(error: NodeJS.ErrnoException): void {
    // A reader that has seen enough, such as `head`, is no fault.
    if (error.code !== "EPIPE" && !stopped) dispatcher.report(error);
    stop();
  }

  function openTerminal(): Interface {
    const completer = (line: string, done: (error: null, found: [string[], string]) => void): void => {
      const found = suggest(line, options, contextFor(line)).catch((error: unknown): [string[], string] => {
        dispatcher.report(error);
        return [[], line];
      });
      void found.then((result) => done(null, result));
    };
    return createInterface({ input, output, prompt, completer, terminal: true, historySize: HISTORY_SIZE })
      .on("SIGINT", () => (running && !running.signal.aborted ? running.abort() : stop()))
      .on("close", () => (ended = true));
  }

  async function converse(): Promise<void> {
    if (onTerminal) terminal = openTerminal();
    terminal?.prompt();
    try {
      for await (const line of terminal ?? pipedLines(input)) {
        if (stopped) break;
        if (typeof line !== "string") dispatcher.report(line);
        else if (line.trim()) {
          running = new AbortController();
          await dispatcher.dispatch(contextFor(line), { signal: running.signal });
          running = undefined;
        }
        if (!ended) terminal?.prompt(true);
      }
    } catch (error) {
      if (!stopped) dispatcher.report(error);
    }
    if (terminal) output.write("\n");
  }

  output.on("error", onOutputError);
  const closed = converse().then(() => {
    // A stream reports a failed write a moment after that write's callback.
    setImmediate(() => output.off("error", onOutputError));
  });
  return { closed, close: () => (stop(), closed) };
}
