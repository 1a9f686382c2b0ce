// Types that make the compiler name the fix for a misplaced stage. None of their properties exists at run time.

declare const NOTHING_IS_THIS: unique symbol;
import type { Inline } from "./inline.js";
import type { Cancelled, Failed } from "./outcome.js";

/** Marks a wrap. */
export interface ForWrap {
  readonly "~notForPipe"?: "This is a wrap: add it with .wrap(), not .pipe().";
}

/** Marks a built-in middleware. */
export type ForPipe = Inline<{
  readonly "~notForWrap"?: "This is a middleware: add it with .pipe(), not .wrap().";
}>;

/** Marks a function that makes a stage. */
export type Uncalled = "This makes a stage: call it, with its parentheses.";

/** No stage is of these two types. They only read the sentence off one that is marked. */
export interface NotForPipe<Sentence> {
  readonly [NOTHING_IS_THIS]: true;
  readonly "~notForPipe"?: Sentence;
  /** Nothing is read off a type with a member that this one lacks, and `Metrics()` has this. */
  readonly snapshot?: unknown;
  readonly uncalled?: Sentence;
}
export interface NotForWrap<Sentence> {
  readonly [NOTHING_IS_THIS]: true;
  readonly "~notForWrap"?: Sentence;
  readonly uncalled?: Sentence;
}

/** The `this` of a method. It is checked before the stage, so a sentence here makes an error of one line. */
export type Unless<Sentence> = [Sentence] extends [never] ? Open : NoInfer<Sentence>;

/** Shows in the error for calling a piped function's second parameter. */
export type NoNext = Inline<{
  readonly "~next"?: "Only a wrap gets next(): add this function with .wrap().";
}>;

/** A pipeline that more stages can follow. */
export interface Open {
  readonly middlewares: unknown;
  readonly "~deadEnd"?: undefined;
}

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
