// The two places where a call is typed: a chat, and a shell.
import type { Call } from "../parsing/read-call.js";
import type { Grammar } from "../parsing/syntax.js";
import { TextReader } from "../parsing/text-reader.js";

function readsAs(word: string, text: string, grammar: Grammar): boolean {
  const reader = new TextReader(word, grammar);
  return reader.value() === text && reader.position === word.length;
}

function quoted(text: string, grammar: Grammar, always: boolean): string {
  const startsMark = /^(?:[`–—]|-(?![\d.]))/.test(text) || grammar.quotes().has(text.charCodeAt(0));
  const startsFlag = grammar.flagPrefix !== undefined && text.startsWith(grammar.flagPrefix);
  if (text && !always && !startsMark && !startsFlag && readsAs(text, text, grammar)) return text;
  const forms = [...grammar.quotes().values()].flat().map(({ open, closers }) => {
    const marks = new Set([...closers, '"']);
    const escaped = [...marks].reduce((inner, mark) => inner.replaceAll(mark, `\\${mark}`), text);
    return open + escaped + closers[0]!;
  });
  return forms.find((form) => readsAs(form, text, grammar)) ?? text;
}

/** Where a line is typed: how its values are quoted, and what the parser is given for its words. */
export interface Medium {
  readonly grammar: Grammar;
  /** The ways to write a value, the plainest first. */
  readonly quotings: readonly ((text: string) => string)[];
  callOf(words: readonly string[]): Call;
  join(words: readonly string[]): string;
}

export function chatMedium(grammar: Grammar): Medium {
  const join = (words: readonly string[]): string =>
    words.join(grammar.delimiter ? ` ${grammar.delimiter} ` : " ");
  const quotings = [false, true].map((always) => (text: string) => quoted(text, grammar, always));
  return { grammar, quotings, join, callOf: (words) => ({ commandArgs: join(words) }) };
}

/** A POSIX shell takes the quotes off, and expands nothing between single ones. */
export function shellMedium(grammar: Grammar): Medium {
  const quote = (word: string): string =>
    /^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return {
    grammar,
    quotings: [String],
    join: (words) => words.map(quote).join(" "),
    callOf: (argv) => ({ commandArgs: argv.join(" "), invocation: { path: [], argv } }),
  };
}
