// Types that make the compiler name the fix for a misplaced stage. None of their properties exists at run time.

declare const NOTHING_IS_THIS: unique symbol;
import type { Inline } from "./inline.js";
import type { Cancelled, Failed } from "./outcome.js";

type Uncalled = "This makes a stage: call it, with its parentheses.";

/** Marks a wrap. */
export interface ForWrap {
  readonly "~notForPipe"?: "This is a wrap: add it with .wrap(), not .pipe().";
  readonly "~notAResult"?: Uncalled;
}

/** Marks a built-in middleware. */
export type ForPipe = Inline<{
  readonly "~notForWrap"?: "This is a middleware: add it with .pipe(), not .wrap().";
  readonly "~notAResult"?: Uncalled;
}>;

// Nothing is of these types. In a union, each only reads the sentence off a value that has its mark.
export type NotForPipe<Sentence> = Reader<Sentence, { readonly "~notForPipe"?: Sentence }>;
export type NotForWrap<Sentence> = Reader<Sentence, { readonly "~notForWrap"?: Sentence }>;
export type NotAResult<Sentence> = Reader<Sentence, { readonly "~notAResult"?: Sentence }>;

/** It is gone where no stage is being checked, as in `Parameters<Pipeline["pipe"]>`. */
type Reader<Sentence, Mark> = string extends Sentence ? never : Mark & NothingIsThis;

interface NothingIsThis {
  readonly [NOTHING_IS_THIS]: true;
}

/** The `this` of a method. It is checked before the stage, so a sentence here makes an error of one line. */
export type Unless<Sentence> = [Sentence] extends [never]
  ? Open
  : string extends Sentence
    ? Open
    : NoInfer<Sentence>;

/** Shows in the error for calling a piped function's second parameter. */
export type NoNext = Inline<{
  readonly "~next"?: "Only a wrap gets next(): add this function with .wrap().";
}>;

/** A pipeline that more stages can follow. */
export type Open = object & { readonly "~deadEnd"?: undefined };

type DeadEnd<Sentence> = Inline<{ readonly "~deadEnd": Sentence }>;

/** Marks the pipeline after a stage that returns `Out`, if a later stage cannot have been meant to follow that. */
export type DeadEndAfter<Out> = 0 extends 1 & Out
  ? unknown
  : [Out] extends [void | undefined | Cancelled<unknown> | Failed]
    ? [Extract<Out, void | undefined>] extends [never]
      ? unknown
      : [Out] extends [void | undefined]
        ? DeadEnd<"The stage before returns nothing, which ends every run: pipe Tap(fn), or return proceed().">
        : DeadEnd<"The stage before never goes on: return proceed() where it does not cancel.">
    : unknown;
