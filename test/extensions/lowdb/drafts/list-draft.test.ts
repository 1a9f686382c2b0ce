import fc from "fast-check";
import { cancel } from "pipecmd";
import { diskFull, ending, transactions } from "../fake-disk.js";

const text = (value) => JSON.stringify(value);
const rank = (element) => element?.n ?? element;
const isObject = (value) => typeof value === "object";

/** `one` is a new element, or one that the script has seen. `at` and `n` may be negative or out of range. */
const OPERATIONS: Record<string, (list: any[], one, at: number, n: number) => unknown> = {
  push: (list, one) => list.push(one),
  pop: (list) => list.pop(),
  shift: (list) => list.shift(),
  unshift: (list, one, _, n) => list.unshift(one, n),
  insert: (list, one, at, n) => list.splice(at, n, one),
  cut: (list, _, at, n) => list.splice(at, n),
  cutRest: (list, _, at) => list.splice(at),
  sort: (list) => list.sort((a, b) => rank(a) - rank(b)) === list,
  reverse: (list) => list.reverse() === list,
  fill: (list, _, at, n) => list.fill(n, at, at + 2) === list,
  copyWithin: (list, _, at, n) => list.copyWithin(at, n, n + 2) === list,
  setIndex: (list, one, at) => (list[Math.min(Math.abs(at), list.length)] = one),
  shorten: (list, _, __, n) => (list.length = Math.max(list.length - Math.abs(n), 0)),
  lengthen: (list, one) => (list[list.length++] = one),
  refill: (list, one) => list.length && [delete list[0], 0 in list, list.indexOf(one), (list[0] = one)],
  at: (list, _, at) => list.at(at),
  change: (_, one) => isObject(one) && one.n++,
  changeAt: (list, _, at) => isObject(list.at(at)) && list.at(at).n++,
  search: (list, one) => [list.includes(one), list.indexOf(one), list.lastIndexOf(one)],
  searchFrom: (list, one, at) => [list.includes(one, at), list.indexOf(one, at), list.lastIndexOf(one, at)],
  find: (list, _, __, n) => list.find((each) => rank(each) === n),
  iterate: (list) => [[...list].map(rank), Object.keys(list)],
};

const small = fc.integer({ min: -4, max: 9 });
const step = fc.tuple(fc.constantFrom(...Object.keys(OPERATIONS)), fc.nat(), small, small);
const steps = fc.array(step, { maxLength: 8 });
const element = fc.oneof(small, fc.record({ n: small }));

/** It reads only what the steps read, so most elements are moved without ever being visited. */
function play(list, script, held: any[]) {
  return script.map(([name, pick, at, n]) => {
    const one = [n, { n }, held[pick % held.length] ?? n][pick % 3];
    const answer = OPERATIONS[name](list, one, at, n);
    held.push(...[answer, one].flat().filter((each) => each?.n !== undefined));
    return text([name, answer, list.length]);
  });
}

test.each(["saved", "refused", "lost in a failed write"])(
  "a list answers as a plain one, in and around a nested transaction, and is exact when %s",
  async (end) => {
    const elements = fc.array(element, { maxLength: 30, size: "max" });
    const property = fc.asyncProperty(elements, steps, steps, steps, async (list, first, inner, last) => {
      const { db, disk, run, pipeline } = transactions({ list });
      await db.read();
      const stored = [...db.data.list];
      if (end === "lost in a failed write") disk.before = diskFull;
      const model = JSON.parse(text(list));
      const [heldPlain, held] = [[], []];
      const expected = [play(model, first, heldPlain), play(model, inner, []), play(model, last, heldPlain)];
      const seen = [];
      const result = await run(async (data, ctx) => {
        seen.push(play(data.list, first, held));
        const nest = (work) => pipeline.execute({ db: ctx.db, work });
        if (inner.length % 2) await nest((own) => (play(own.list, last, []), cancel()));
        await nest((own) => void seen.push(play(own.list, inner, [])));
        seen.push(play(data.list, last, held));
        return end === "refused" ? cancel() : undefined;
      });
      expect(seen).toEqual(expected);
      expect(ending(result)).toMatch(/^(success|stopped|disk full)$/);
      const kept = text({ list: end === "saved" ? model : list });
      expect([text(db.data), disk.text]).toEqual([kept, kept]);
      const objects = db.data.list.filter(isObject);
      expect(new Set(objects).size).toBe(objects.length);
      if (end !== "saved") expect(stored.filter((each, at) => each !== db.data.list[at])).toEqual([]);
    });
    await fc.assert(property, { seed: 22, numRuns: 600 });
  },
  120_000,
);

test("a list in a table that the run has made answers as a plain one", async () => {
  const property = fc.asyncProperty(fc.array(element), steps, async (list, script) => {
    const { run, disk } = transactions({});
    const model = JSON.parse(text(list));
    const expected = play(model, script, []);
    let seen;
    await run((data) => {
      data.lists = { a: JSON.parse(text(list)) };
      seen = play(data.lists.a, script, []);
    });
    expect([seen, disk.data]).toEqual([expected, { lists: { a: model } }]);
  });
  await fc.assert(property, { seed: 22, numRuns: 300 });
});

test("a long list keeps its stored objects when they move", async () => {
  const length = 20_000;
  const { db, disk, run } = transactions({ list: Array.from({ length }, (_, n) => ({ n })) });
  await db.read();
  const last = db.data.list.at(-1);
  await run(({ list }) => {
    for (let n = 0; n < length / 2; n++) list.push(list.shift());
  });
  expect(disk.data.list.map(rank)).toEqual(Array.from({ length }, (_, n) => (n + length / 2) % length));
  expect(db.data.list.indexOf(last)).toBe(length / 2 - 1);
});

test.each([
  ["data.list[0] is NaN", (list) => list.unshift(NaN)],
  ["data.list[1] is undefined", (list) => list.splice(1, 0, undefined)],
  ["data.list[0] is a function", (list) => list.unshift(() => 1)],
  ["data.list[0] is an instance of Date", (list) => list.unshift(new Date())],
  ["data.list[0] is a gap", (list) => delete list[0]],
  ["data.list[2] is a gap", (list) => (list[4e9] = 1)],
  ["Invalid array length", (list) => (list.length = -1)],
])("a list whose elements have moved still refuses what JSON cannot hold: %s", async (message, spoil) => {
  const { run, disk } = transactions({ list: [1, 2] });
  expect(ending(await run(({ list }) => void spoil(list.reverse())))).toMatch(message);
  expect(disk.data).toEqual({ list: [1, 2] });
});

test.each([
  ["data.list[1]", (list) => (list[1] = 9)],
  ["data.list.length", (list) => list.push(9)],
])("a shift does not erase a direct change to %s", async (path, change) => {
  const { run, db } = transactions({ list: [1, 2, 3] });
  await db.read();
  const stored = db.data.list;
  const result = await run(({ list }) => void (list.shift(), change(stored)));
  expect(ending(result)).toMatch(`${path} was changed from outside`);
  expect(db.data.list).toEqual(expect.arrayContaining([1, 9]));
});

test("a list that was searched shows what db.read() brings", async () => {
  const { run, disk } = transactions({ list: [1] });
  await run(async ({ list }, { db }) => {
    list.includes(2);
    disk.text = text({ list: [1, 2] });
    await db.read();
    list.unshift(list.indexOf(2));
  });
  expect(disk.data).toEqual({ list: [1, 1, 2] });
});
