/** Says why the calling code must not wait for a person, if it holds something that other runs need. */
type HoldCheck = () => string | undefined;

const KEY: unique symbol = /* @__PURE__ */ Symbol.for("pipecmd.cannotWait");

/**
 * The checks that `ctx.ask` makes for what is held outside any wrap, as in lowdb's `db.update()`. They belong to the
 * process, and are on the global object because each entry has its own copy of this module.
 */
export function holdChecks(): Set<HoldCheck> {
  return ((globalThis as { [KEY]?: Set<HoldCheck> })[KEY] ??= new Set());
}
