// Spinners and progress bars.
import { printable } from "../../../index.js";
import type { Progress, Spinner } from "../context.js";
import type { Screen, Status } from "./screen.js";

const FRAMES = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const BAR_WIDTH = 20;

/** Shows a status until one of the returned functions ends it. */
function begin(
  screen: Screen,
  status: Status,
  summary: () => string,
): Pick<Spinner, "succeed" | "fail" | "stop"> {
  const { stderr } = screen.host;
  const line = (text: string): string => printable(String(text), { singleLine: true });
  let ended = false;
  const end = (mark?: string, text = summary()): void => {
    if (ended) return;
    ended = true;
    screen.hide(status);
    if (mark) screen.print(stderr, `${mark} ${line(text)}`);
  };
  screen.show(status);
  // Without animation, a person who is watching still learns what the wait is for.
  if (!screen.lively && stderr.isTTY) screen.print(stderr, line(summary()));
  return {
    succeed: (text) => end(screen.paint("green", "✔"), text),
    fail: (text) => end(screen.paint("red", "✖"), text),
    stop: () => end(),
  };
}

export function startSpinner(screen: Screen, text: string): Spinner {
  const ending = begin(
    screen,
    (frame) => `${FRAMES[frame % FRAMES.length]} ${text}`,
    () => text,
  );
  return {
    ...ending,
    update(next) {
      text = next;
      screen.draw();
    },
    async wrap(work, texts = {}) {
      try {
        const value = await (typeof work === "function" ? work() : work);
        ending.succeed(texts.succeed);
        return value;
      } catch (error) {
        ending.fail(texts.fail);
        throw error;
      }
    },
  };
}

export function startProgress(screen: Screen, total: number, text = ""): Progress {
  if (!Number.isFinite(total) || total < 0)
    throw new TypeError("out.progress(): give it a total of 0 or more.");
  let done = 0;
  const percent = (): number => (total ? Math.floor((done * 100) / total) : 100);
  const summary = (): string => `${done}/${total} ${text}`.trimEnd();
  const bar = (): string => "█".repeat((percent() * BAR_WIDTH) / 100).padEnd(BAR_WIDTH, "░");

  function update(now: number, next = text): void {
    const before = percent();
    done = Math.min(total, Math.max(0, now || 0));
    text = next;
    // A loop that never yields to the animation's timer still shows its progress, a hundred times at most.
    if (percent() !== before) screen.draw();
  }
  return {
    ...begin(screen, () => `${bar()} ${summary()}`, summary),
    update,
    increment: (amount = 1) => update(done + amount),
  };
}
