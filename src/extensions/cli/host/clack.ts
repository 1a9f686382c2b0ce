// The only file that loads @clack/prompts. It is imported when the first prompt is shown.
import { confirm, isCancel, log, multiselect, password, select, text } from "@clack/prompts";
import { printable } from "../../../index.js";
import type { Question } from "./host.js";

const shown = (line: string): string => printable(line, { singleLine: true });

function show(
  { kind, choices, initial, labels, ...question }: Question,
  signal: AbortSignal,
): Promise<unknown> {
  const message = printable(question.message);
  const common = { message, signal, output: process.stderr };
  // Clack's own instructions cannot be translated.
  const list = (hint: string) => ({
    ...common,
    message: `${message} ${shown(hint)}`.trimEnd(),
    options: choices.map((value) => ({ value, label: shown(value) })),
    showInstructions: false,
  });
  const chosen = choices.filter((choice) => [initial].flat().includes(choice));
  switch (kind) {
    case "input": {
      const plain = typeof initial === "string" || typeof initial === "number";
      return text({ ...common, placeholder: plain ? shown(String(initial)) : undefined });
    }
    case "password":
      return password(common);
    case "confirm":
      return confirm({ ...common, initialValue: initial === true, active: labels.yes, inactive: labels.no });
    case "select":
      return select({ ...list(labels.selectHint), initialValue: chosen[0] });
    case "multiselect":
      return multiselect({ ...list(labels.multiselectHint), initialValues: chosen, required: false });
  }
}

/** Shows a prompt on stderr. Resolves to nothing if the user leaves it. */
export async function askOnTerminal(
  question: Question,
  signal: AbortSignal,
): Promise<{ answer: unknown } | undefined> {
  if (question.problem) log.warn(printable(question.problem), { output: process.stderr });
  // Clack never takes its listener off a signal, so each prompt gets one of its own.
  const own = new AbortController();
  let leave!: () => void;
  const left = new Promise<undefined>((resolve) => (leave = () => resolve(own.abort() as undefined)));
  // Ctrl-D closes the line reader under the prompt, which clack would wait on for ever.
  const onKey = (_: unknown, key?: { ctrl?: boolean; name?: string }): void => {
    if (key?.ctrl && key.name === "d" && process.stdin.isPaused()) leave();
  };
  if (signal.aborted) return undefined;
  signal.addEventListener("abort", leave);
  const answered = show(question, own.signal).then((answer) =>
    isCancel(answer) ? undefined : { answer: answer ?? "" },
  );
  process.stdin.on("keypress", onKey).on("end", leave);
  try {
    return await Promise.race([answered, left]);
  } finally {
    signal.removeEventListener("abort", leave);
    process.stdin.off("keypress", onKey).off("end", leave);
  }
}
