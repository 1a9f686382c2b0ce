/**
 * `T` without the name of its alias. Hovers and errors then show its fields, and the declarations that a user's
 * compiler writes need no name that this package does not export.
 */
export type Inline<T> = [T] extends [unknown] ? T : never;
