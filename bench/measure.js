import { execFileSync, fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

export const ROUNDS = Number(process.env.ROUNDS ?? 7);

export const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));

/** Runs a script of this folder in a new process, and gives what it printed as JSON. */
export function inProcess(script, args = [], nodeFlags = []) {
  return JSON.parse(
    execFileSync(process.execPath, [...nodeFlags, pathOf(script), ...args], { encoding: "utf8" }),
  );
}

const [WARM_UP, SLICE] = [500, 20];

/** A side's next message. It rejects if the side exits first, as it does on a wrong answer. */
function replyOf(child) {
  return new Promise((resolve, reject) => {
    const exited = () => reject(new Error(`${child.spawnargs.slice(-2).join(" ")} failed`));
    child.once("exit", exited).once("message", (reply) => (child.off("exit", exited), resolve(reply)));
  });
}

/** Starts a new process for each side, and lets them take short turns, so that all meet the same machine. */
async function round(work, sides, turns) {
  const children = sides.map((side) => fork(pathOf("time-side.js"), [work, side]));
  const ask = (child, ms) => (child.send(ms), replyOf(child));
  try {
    await Promise.all(children.map(replyOf));
    for (const child of children) await ask(child, WARM_UP);
    const totals = sides.map(() => ({ calls: 0, spent: 0 }));
    for (let turn = 0; turn < turns; turn++) {
      for (const [index, child] of children.entries()) {
        const { calls, spent } = await ask(child, SLICE);
        totals[index].calls += calls;
        totals[index].spent += spent;
      }
    }
    return totals.map(({ calls, spent }) => (calls / spent) * 1000);
  } finally {
    await Promise.all(
      children.filter(({ connected }) => connected).map((child) => (child.disconnect(), once(child, "exit"))),
    );
  }
}

function spread(samples) {
  const sorted = samples.toSorted((a, b) => a - b);
  return { median: sorted[sorted.length >> 1], low: sorted[0], high: sorted.at(-1) };
}

/** The calls a second of two sides of a work, and the ratio of the first to the second, over several rounds. */
export async function compare(work, sides, { rounds = ROUNDS, turns = 30 } = {}) {
  const samples = [];
  while (samples.length < rounds) samples.push(await round(work, sides, turns));
  return [([a]) => a, ([, b]) => b, ([a, b]) => a / b].map((pick) => spread(samples.map(pick)));
}

export const showRatio = ({ median, low, high }) =>
  `${median.toFixed(2)} (${low.toFixed(2)}–${high.toFixed(2)})`;

const short = (number) =>
  new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 }).format(number);

export const showRate = ({ median, low, high }, scale = 1) =>
  `${short(median * scale)} (${short(low * scale)}–${short(high * scale)})`;

/** A miss is printed, and makes the whole run exit with 1. */
export function verdict(met) {
  if (!met) process.exitCode = 1;
  return met ? "met" : "MISSED";
}

export function table(title, head, rows) {
  const lines = [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`\n### ${title}\n\n${lines.join("\n")}`);
}
