// A question in its user's words: how it is shown, and what a line or a click says to it.
import { card } from "../cards/card.js";
import { buttonId } from "../matching/click.js";
import { createSay, type Wording } from "../messages/catalogue.js";
import type { Action } from "../model/card.js";
import type { ChatContext } from "../model/context.js";
import type { Question } from "../model/dialog.js";
import type { Click } from "../model/invocation.js";
import type { ArgSpec } from "../model/parameter.js";
import { randomId } from "../text/digest.js";
import { foldName } from "../text/names.js";
import { trimPadding } from "../text/spacing.js";

/** How often a question is asked before it is given up. */
export const MAX_TRIES = 3;
/** More choices than this are listed in the text of a question's card. */
const MAX_BUTTONS = 20;
/** The choices that a line lists. */
const MAX_LISTED = 50;

/** What is asked. It holds its own sentences, because the answer is read before any stage has chosen a language. */
export interface QuestionSpec {
  readonly id: string;
  readonly kind: Question["kind"];
  readonly text: string;
  readonly choices: readonly { readonly label: string; readonly value: string }[];
  /** The prefix of the call that led to it. */
  readonly prefix: string;
  readonly words: Readonly<Record<"cancel" | "hint" | "wrong" | "declined" | "gaveUp", string>>;
}

/** What a user has said to a question. `label` is how an adapter may show it. */
export type Answer =
  { type: "value"; value: string; label: string } | { type: "cancel" | "wrong"; label: string };

type Shape = Pick<ArgSpec, "choices" | "prompt" | "variadic" | "item"> & {
  kind: ArgSpec["kind"] | "confirm";
};

function kindOf({ kind, choices, prompt, variadic }: Shape): Question["kind"] {
  if (kind === "confirm") return kind;
  if (kind === "boolean" || prompt?.kind === "confirm") return "boolean";
  const takesSeveral = variadic || kind === "list" || prompt?.kind === "multiselect";
  return !takesSeveral && (prompt?.choices ?? choices)?.length ? "choice" : "text";
}

export function createSpec(text: string, shape: Shape, ctx: Wording & { prefix?: string }): QuestionSpec {
  // Not escaped yet: a card and a form show these as they are.
  const say = createSay({ catalogue: ctx.catalogue });
  const [yes, no, cancel] = [say("answerYes"), say("answerNo"), say("answerCancel")];
  const kind = kindOf(shape);
  const isYesOrNo = kind === "confirm" || kind === "boolean";
  const offered = shape.prompt?.choices ?? (shape.item ?? shape).choices ?? [];
  const listed = offered.slice(0, MAX_LISTED).join(", ") + (offered.length > MAX_LISTED ? ", …" : "");
  const yesOrNo = [
    { label: yes, value: "yes" },
    { label: no, value: "no" },
  ];
  return {
    id: randomId(),
    kind,
    text,
    choices: isYesOrNo ? yesOrNo : kind === "choice" ? offered.map((value) => ({ label: value, value })) : [],
    prefix: ctx.prefix ?? "",
    words: {
      cancel,
      hint: say(isYesOrNo ? "askYesOrNo" : listed ? "askChoice" : "askText", {
        yes,
        no,
        cancel,
        choices: listed,
      }),
      wrong: say(isYesOrNo ? "wrongYesOrNo" : kind === "choice" ? "wrongChoice" : "wrongText", { yes, no }),
      declined: say("questionDeclined"),
      gaveUp: say("tooManyWrongAnswers"),
    },
  };
}

/** The id of a question as its adapter knows it, or of one of its buttons. */
export function questionId(
  spec: QuestionSpec,
  user: ChatContext["user"] | undefined,
  choice: string | number = "",
): string {
  return buttonId("answer", `${spec.id}.${choice}`, user?.id);
}

export function toQuestion(
  spec: QuestionSpec,
  ctx: Pick<ChatContext, "user" | "escape">,
  timeout: number,
  problem?: string,
): Question {
  const { kind, text, words } = spec;
  const idOf = (choice: string | number): string => questionId(spec, ctx.user, choice);
  const choices = spec.choices.map(({ label }, index) => ({ label, id: idOf(index) }));
  const cancel = { label: words.cancel, id: idOf("cancel") };
  const hasButtons = choices.length > 0 && choices.length <= MAX_BUTTONS;
  const buttons = [...(hasButtons ? choices : []), ...(kind === "confirm" ? [] : [cancel])];
  const [bare, hinted] = [text, `${text} ${words.hint}`].map((each) =>
    problem ? `${problem}\n${each}` : each,
  );
  const actions = buttons.map((button): Action => ({ type: "action", ...button }));
  return {
    kind,
    text,
    problem,
    choices,
    cancel,
    id: idOf(""),
    timeout,
    card: { ...card({ text: hasButtons ? bare : hinted, actions }), replaces: false },
    line: ctx.escape?.(hinted!) ?? hinted!,
  };
}

/** The choice, or the wish to cancel, that a whole line names. The English words are understood in any language. */
export function matchWord({ kind, choices, words }: QuestionSpec, line: string): Answer | undefined {
  if (line.length > 1024) return undefined;
  const exact = trimPadding(line);
  const isYesOrNo = kind === "confirm" || kind === "boolean";
  const same = choices.find(({ label }) => label === exact);
  if (same) return { type: "value", ...same };
  for (const word of [foldName(exact), foldName(exact).replace(/[.!。]{1,3}$/, "")]) {
    const choice =
      choices.find(({ label }) => foldName(label) === word) ??
      choices.find(({ value }) => isYesOrNo && (value === word || value[0] === word));
    if (choice) return { type: "value", ...choice };
    if (word === foldName(words.cancel) || word === "cancel") return { type: "cancel", label: words.cancel };
  }
  return undefined;
}

/** What a line says that is known to be no command. */
export function readLine(spec: QuestionSpec, line: string): Answer {
  const { kind, prefix } = spec;
  const value = trimPadding(line);
  // Somebody who has just typed "!wipe" may well go on with "!yes".
  const word =
    matchWord(spec, value) ??
    (value.startsWith(prefix) ? matchWord(spec, value.slice(prefix.length)) : undefined);
  return word ?? (kind === "text" ? { type: "value", value, label: value } : { type: "wrong", label: value });
}

export function readChoice(spec: QuestionSpec, { choice, text }: Click): Answer {
  if (choice === "cancel") return { type: "cancel", label: spec.words.cancel };
  const chosen = choice ? spec.choices[Number(choice)] : undefined;
  if (chosen) return { type: "value", ...chosen };
  return !choice && text?.trim() ? readLine(spec, text) : { type: "wrong", label: "" };
}
