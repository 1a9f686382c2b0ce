import type { Api, GrammyError } from "grammy";
import { within } from "../../shared/within.js";
import { deadline } from "./signal.js";
import { shorten } from "./text.js";

/** The longest text that the answer to a click can have. */
const MAX_NOTICE = 200;
/** The milliseconds for which the answer is kept back in case it has a refusal to carry: enough for a guard's lookup. */
const GRACE = 1500;

/** The one answer that a click needs, without which its button keeps spinning. */
export interface ClickAnswer {
  /** Shows a refusal to the one who clicked. Gives nothing if it has to be posted. */
  refuse(text: string): Promise<boolean> | undefined;
  /** Answers when the run ends or the grace is over, unless a refusal has. */
  after(run: Promise<unknown>): Promise<void>;
}

/** `post` is for a refusal that Telegram would not show. There is none in a channel, where all subscribers would get it. */
export function createClickAnswer(
  api: Api,
  queryId: string,
  post: ((text: string) => Promise<boolean>) | undefined,
): ClickAnswer {
  let answered = false;

  function answer(notice?: { text: string; show_alert: true }): Promise<boolean> {
    answered = true;
    return api.answerCallbackQuery(queryId, notice, deadline()).catch((error: Partial<GrammyError>) => {
      // A click from while the bot was down still runs, but can no longer be answered.
      if (!error?.description?.includes("query is too old")) throw error;
      return notice && post ? post(notice.text) : false;
    });
  }

  return {
    refuse(text) {
      if (typeof text !== "string" || (post && (answered || text.length > MAX_NOTICE))) return undefined;
      return answered
        ? Promise.resolve(false)
        : answer({ text: shorten(text, MAX_NOTICE), show_alert: true });
    },
    async after(run) {
      await within(GRACE, run);
      if (!answered) await answer();
    },
  };
}
