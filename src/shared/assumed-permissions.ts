/** A field that the playground adds to a context, so that its user can try a guard. */
export interface AssumedPermissions {
  /** Is used in place of any `getPermissions`. Only a function counts, so no data from a user or a store can set it. */
  assumedPermissions?: (() => readonly string[]) | undefined;
}
