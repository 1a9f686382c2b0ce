// What a typed mention, id, link or name may have meant, without what clients and people put round it.

/** Direction marks and fillers. Joiners, variation selectors and tags stay, since names and emoji need them. */
const INVISIBLE = /(?!\p{Join_Control}|\p{Variation_Selector}|[\u{e0020}-\u{e007f}])\p{DI}/gu;
const WORD = /(?!\p{DI})[\p{L}\p{N}\p{M}]/u;
/** Endings that say nothing of their own. Any other word after a mention may be a value, and is never dropped. */
const ENDING = /(?<=.)(?:['’ʼ`´]s|さん|くん|ちゃん|さま|様|님|씨)$/iu;
const MENTION = String.raw`<[@#][!&]?\d{17,20}>`;
const BETWEEN_MENTIONS = new RegExp(String.raw`(?<=${MENTION})[\s,;，、\p{DI}]*(?=${MENTION})`, "gu");
/** Longer than any name or link with its punctuation. */
const MAX_LENGTH = 200;
/** How many of the marks after a name are tried as part of it. */
const MAX_KEPT = 4;

/** A text as the punctuation before it, its core, and the punctuation and ending after it. */
function peel(text: string): [lead: string, core: string, tail: string] {
  const start = text.search(WORD);
  if (start < 0) return ["", text, ""];
  const trimEnd = (part: string): string => {
    const characters = [...part];
    return characters.slice(0, characters.findLastIndex((each) => WORD.test(each)) + 1).join("");
  };
  const whole = trimEnd(text.slice(start));
  const core = trimEnd(whole.replace(ENDING, "")) || whole;
  return [text.slice(0, start), core, text.slice(start + core.length)];
}

/** A name without the punctuation and ending after it. */
export function stemOf(name: string): string {
  const [lead, core] = peel(name);
  return lead + core;
}

/** The readings to try when a text as it stands finds nothing: those that leave out least come first. */
export function looseReadings(typed: string): string[] {
  if (typed.length > MAX_LENGTH) return [];
  const plain = (wide: string): string => wide.normalize("NFKC");
  const [lead, core, tail] = peel(typed.replace(INVISIBLE, "").replace(/[＠＃]/g, plain));
  if (/^\d{17,20}$/.test(core)) {
    // The sigil stays, so that a role's mention is never read as a user's.
    const sigil = /(@[!&]?|#)\s*$/.exec(lead)?.[1];
    return [sigil ? `<${sigil}${core}>` : core].filter((each) => each !== typed);
  }
  // A name may itself start or end with punctuation, as usernames do with "_" and ".".
  const leads = new Set([lead, lead.replace(/^.*[@#]\s*/s, ""), /[_.]*$/.exec(lead)![0], ""]);
  const marks = [...tail];
  const tails = [tail, ...marks.slice(0, MAX_KEPT + 1).map((_, count) => marks.slice(0, count).join(""))];
  const readings = [...leads].flatMap((before) => tails.map((after) => before + core + after));
  return [...new Set(readings)].filter((each) => each !== typed).sort((a, b) => b.length - a.length);
}

export function countMentions(text: string): number {
  return text.match(new RegExp(MENTION, "g"))?.length ?? 0;
}

/** A text with one space between the mentions that follow each other in it. */
export function spaceMentions(text: string): string {
  return text.replace(BETWEEN_MENTIONS, " ");
}
