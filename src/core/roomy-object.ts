// Keeps a large context fast. V8 gives `{}` room for four fields, and turns it into a hash table once about a dozen
// more have been merged in. A command's context has thirty, and copying it then takes ten times as long.

/** The fields that a context has room for. It stays fast up to twice as many. */
const ROOM = 32;

/**
 * V8 sizes the objects of a constructor by counting the assignments to `this` in its text, and adds eight. These never
 * run. Other engines make an ordinary object.
 */
// prettier-ignore
function Roomy(this: { _?: unknown }, never?: true): void {
  if (!never) return;
  this._ = this._ = this._ = this._ = this._ = this._ = this._ = this._ = this._ = this._ = this._ = this._ = 0;
  this._ = this._ = this._ = this._ = this._ = this._ = this._ = this._ = this._ = this._ = this._ = this._ = 0;
}

function prepare(): new () => object {
  Roomy.prototype = Object.prototype;
  const Constructor = Roomy as unknown as new () => object;
  // V8 takes back the room that a constructor's first seven objects leave unused, so these use all of it.
  const fields = Object.fromEntries(Array.from({ length: ROOM }, (_, index) => [`field${index}`, 0]));
  for (let count = 0; count < 8; count++) Object.assign(new Constructor(), fields);
  return Constructor;
}

/** `new RoomyObject()` is `{}` in every way but speed. */
export const RoomyObject = /* @__PURE__ */ prepare();
