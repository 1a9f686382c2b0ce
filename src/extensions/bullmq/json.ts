/** The most bytes in a job, in its result, and in all its replies together. */
export const MAX_BYTES = 1024 * 1024;
const MAX_DEPTH = 64;

/** What a value is, if JSON would not bring it back as it was. */
function describeUnfit(value: unknown): string | undefined {
  if (value === null || typeof value === "string" || typeof value === "boolean") return undefined;
  if (typeof value === "number") return Number.isFinite(value) ? undefined : String(value);
  if (typeof value !== "object") return value === undefined ? "undefined" : `a ${typeof value}`;
  // By depth, not identity, so that the plain objects of another realm pass.
  const prototype: object | null = Object.getPrototypeOf(value);
  if (Array.isArray(value) || !prototype || !Object.getPrototypeOf(prototype)) return undefined;
  return `an instance of ${prototype.constructor?.name || "a class"}`;
}

function findFault(value: unknown, path: string, ancestors: readonly unknown[]): string | undefined {
  const unfit = ancestors.includes(value) ? "a circular reference" : describeUnfit(value);
  if (unfit) return `${path} is ${unfit}`;
  if (typeof value !== "object" || !value) return undefined;
  if (ancestors.length === MAX_DEPTH) return `${path} is nested more than ${MAX_DEPTH} deep`;
  const inside = [...ancestors, value];
  for (const [key, item] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
    // A field that is undefined reads the same when it is left out; an item of an array would become null.
    if (item === undefined && typeof key === "string") continue;
    const step = typeof key === "number" ? `[${key}]` : `${path && "."}${key}`;
    const fault = findFault(item, path + step, inside);
    if (fault) return fault;
  }
  return undefined;
}

/** The JSON of a record. It throws, starting with `subject` and naming the field, rather than change a value. */
export function toJson(record: object, subject: string): string {
  const fault = findFault(record, "", []);
  if (fault) {
    throw new TypeError(
      `${subject} cannot be serialised: ${fault}. Use plain JSON in its place, such as an id or a string.`,
    );
  }
  const json = JSON.stringify(record);
  const bytes = Buffer.byteLength(json);
  if (bytes > MAX_BYTES) {
    throw new RangeError(
      `${subject} is ${bytes} bytes, and the limit is ${MAX_BYTES}. Send a link to the data.`,
    );
  }
  return json;
}
