// What gives a secret away.
import type { Parameter } from "../../../index.js";
import type { Snapshot } from "./trace.js";

const PASSWORD_NAME = /passw(?:or)?d|passphrase/i;
const SECRET_NAME =
  /token|secret(?!ar[iy])|(?:api|access|private).?key|authorization|cookie|credential|(?:^|_)pass$/i;
/** A token may be a coin, and a cookie may be a biscuit. Under these names the value decides. */
const EVERYDAY_NAME = /^(?:from|to)?[_-]?(?:token|cookie)s?[_-]?(?:name|symbol)?$/i;
/** A word, a symbol such as BTC, a small number or a mention. No program makes a token that looks like these. */
const PLAIN_WORD =
  /^(?:\p{Lu}?[\p{Ll}\p{Lo}\p{M}]{0,12}|\p{Lu}{1,6}|\d{1,5}(?:\.\d+)?|@\w+|<[@#][!&]?\w+>)$/u;

/** Spaces, and the punctuation of a sentence or of flags. */
const BETWEEN_WORDS = /[.!?,:]{0,3}(?:\s|$)|(?<!\S)(?:--?|\$)|["'’=]/;

export const isPlainText = (text: string): boolean =>
  text.split(BETWEEN_WORDS).every((word) => PLAIN_WORD.test(word));

/** Secrets that their form gives away: Discord, Slack, Telegram, Twitch, JWT, HTTP, and a URL's login or key. */
export const SECRET_FORM = new RegExp(
  [
    /\b[\w-]{23,28}\.[\w-]{6,7}\.[\w-]{27,}/,
    /\b(?:xox[a-z]|xapp)-[\w-]{10,}/,
    /\d{6,12}:[\w-]{30,}/,
    /\boauth:\w{10,}/,
    /\beyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]*/,
    /(?<=\bBearer )[\w.~+/=-]{8,}/,
    // Base64 has a capital or a digit inside it, as the next word of a sentence has not.
    /(?<=\bBasic )(?=[\w+/]{1,40}[A-Z\d])[\w+/]{8,}=*/,
    /(?<=:\/\/[^\s/:@]{0,100}:)[^\s/@]+(?=@)/,
    /(?<=[?&]\w{0,20}(?:token|key|secret|password)=)[^\s&\]]+/,
    /(?<=\/api\/webhooks\/\d{1,20}\/)[\w-]+/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);

const isPlainValue = (value: Snapshot): boolean =>
  typeof value === "string" ? isPlainText(value) : Object.values(value ?? {}).every(isPlainValue);

/** Whether an argument only sounds like a secret, as `token: "BTC"` does. */
export const isEverydayValue = (name: string, value: Snapshot): boolean =>
  EVERYDAY_NAME.test(name) && isPlainValue(value);

/** By its name, unless it is a count such as `tokens: 5`. */
export const isSecretField = (name: string, value: Snapshot): boolean =>
  !["[undefined]", "[Function]", "[Getter]", null].includes(value as string) &&
  (PASSWORD_NAME.test(name) || (SECRET_NAME.test(name) && !["number", "boolean"].includes(typeof value)));

/** `isPlain` is whether the call has only plain words. */
export const isSecretParameter = ({ name, kind, prompt }: Parameter, isPlain: boolean): boolean =>
  prompt?.kind === "password" ||
  PASSWORD_NAME.test(name) ||
  (SECRET_NAME.test(name) &&
    ["string", "custom", "list"].includes(kind) &&
    !(isPlain && EVERYDAY_NAME.test(name)));
