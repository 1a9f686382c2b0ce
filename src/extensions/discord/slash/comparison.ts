// Sets a definition against what is registered. Commands, options and choices are all nodes of one tree.

type Node = Readonly<Record<string, unknown>>;

/** A registry always decides these, so one that a definition leaves out has its default. */
const DECIDED = (
  "type name description options required choices value autocomplete channel_types " +
  "min_value max_value min_length max_length default_member_permissions contexts"
).split(" ");
/** Discord writes these itself, or has replaced them with fields that a registry decides. */
const DISCORDS_OWN =
  "id application_id guild_id version name_localized description_localized dm_permission default_permission".split(
    " ",
  );

/** A definition with what it leaves open, such as an age gate or translations, taken from the registered one. */
export function withUndecided<Definition extends object>(
  definition: Definition,
  registered: object | undefined,
): Definition {
  if (!registered) return definition;
  const open = Object.entries(registered).filter(
    ([field, value]) => value != null && !DECIDED.includes(field) && !DISCORDS_OWN.includes(field),
  );
  const merged: Record<string, unknown> = { ...Object.fromEntries(open), ...definition };
  for (const [field, key] of [
    ["options", "name"],
    ["choices", "value"],
  ] as const) {
    const [ours, theirs] = [definition, registered].map(
      (node) => (node as Node)[field] as Node[] | undefined,
    );
    const twinOf = (node: Node): Node | undefined => theirs?.find((other) => other[key] === node[key]);
    if (ours) merged[field] = ours.map((node) => withUndecided(node, sameKind(node, twinOf(node))));
  }
  return merged as Definition;
}

/** An option whose type has changed keeps only its translations, since its other fields may not fit the new type. */
function sameKind(node: Node, twin: Node | undefined): Node | undefined {
  if (!twin || twin.type === node.type) return twin;
  const { name_localizations, description_localizations } = twin;
  return { name_localizations, description_localizations };
}

/** The same for two definitions that mean the same. Discord leaves out, or gives as null, what has its default. */
export function fingerprint(definition: object | undefined): string {
  const essence = (node: unknown): unknown => {
    if (typeof node !== "object" || !node) return node === false || node === "" ? null : (node ?? null);
    // Among translations, which have no name, "id" is Indonesian.
    const isOwn = (field: string): boolean => "name" in node && DISCORDS_OWN.includes(field);
    const items: unknown[] = Array.isArray(node)
      ? node.map(essence)
      : Object.entries(node)
          .map(([field, value]) => [field, isOwn(field) ? null : essence(value)] as const)
          .filter(([, value]) => value !== null)
          .sort(([a], [b]) => (a < b ? -1 : 1));
    if (!items.length) return null;
    return typeof items[0] === "number" ? items.toSorted() : items;
  };
  return JSON.stringify(essence(definition));
}
