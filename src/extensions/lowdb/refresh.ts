import { isDeepStrictEqual } from "node:util";
import { isContainer, put, type Container } from "./json-value.js";
import { unseal } from "./seal.js";

function refreshList(held: unknown[], fresh: unknown[]): void {
  // A position does not say which element it is, so one that differs is replaced and not turned into another.
  for (const [index, value] of fresh.entries()) {
    if (index >= held.length || !isDeepStrictEqual(held[index], value)) held[index] = value;
  }
  held.length = fresh.length;
}

function refreshRecord(held: Container, fresh: Container): void {
  const entries = Object.keys(fresh).map((key): [string, unknown] => [
    key,
    refresh(Object.hasOwn(held, key) ? held[key] : undefined, fresh[key]),
  ]);
  const keys = Object.keys(held);
  const inOrder = keys.every((key, index) => key === entries[index]?.[0]);
  if (!inOrder) for (const key of keys) delete held[key];
  for (const [key, value] of entries) put(held, key, value);
}

/** Gives a value equal to `fresh`, made of the objects of `held` where it can, so that references stay good. */
export function refresh(held: unknown, fresh: unknown): unknown {
  if (held === fresh || !isContainer(held) || !isContainer(fresh)) return fresh;
  if (Array.isArray(held) !== Array.isArray(fresh) || !Object.isExtensible(held)) return fresh;
  unseal(held);
  if (Array.isArray(held) && Array.isArray(fresh)) refreshList(held, fresh);
  else refreshRecord(held, fresh);
  return held;
}
