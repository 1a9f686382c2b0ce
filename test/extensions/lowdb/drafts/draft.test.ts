import assert from "node:assert";
import { inspect } from "node:util";
import fc from "fast-check";
import { cancel, createPipeline } from "pipecmd";
import { LowDBTransaction } from "pipecmd/lowdb";
import { diskFull, ending, transactions, work } from "../fake-disk.js";

const text = (value) => JSON.stringify(value);
const copy = (value) => JSON.parse(text(value));
const isContainer = (value) => typeof value === "object" && value !== null;
const containers = (value) =>
  isContainer(value) ? [value, ...Object.values(value).flatMap(containers)] : [];

const key = fc.constantFrom("a", "b", "c", "1", "0", "length");
const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(0, 1, "x", null, true),
    fc.array(tie("json"), { maxLength: 4 }),
    fc.dictionary(key, tie("json"), { maxKeys: 4 }),
  ),
}));
const step = fc.record({ where: fc.nat(), kind: fc.nat(8), key, n: fc.nat(4), value: json });

/** Makes one change, the same to a draft as to plain data, and gives what a command could see of it. */
function act(data, { where, kind, key, n, value: given }) {
  const all = containers(data);
  const [target, value] = [all[where % all.length], copy(given)];
  const onList = [
    () => target.push(value),
    () => target.pop(),
    () => target.shift(),
    () => target.unshift(value),
    () => target.splice(n, kind % 2, value),
    () => target.splice(n, 2),
    () => target.sort((a, b) => text(a).localeCompare(text(b))),
    () => (target.length = Math.min(n, target.length)),
    () => target.reverse(),
  ];
  const onObject = [
    () => (target[key] = value),
    () => delete target[key],
    () => (delete target[key], (target[key] = value)),
    () => key in target && (target.moved = target[key]) && delete target[key],
    () => key in target && (target[key] = { inner: target[key] }),
    () => Object.assign(target, { [key]: value }),
    () => key in target && isContainer(target[key]) && (target[key] = { ...target[key] }),
  ];
  const moves = Array.isArray(target) ? onList : onObject;
  // A falsy value that was moved stays in both places, which is harmless.
  return text([moves[kind % moves.length](), Object.keys(target), data]);
}

test.each([1, 2])(
  "at depth %i, a draft behaves as plain data, and is kept or undone exactly",
  async (depth) => {
    const runs = fc.array(fc.tuple(fc.array(step, { maxLength: 8 }), fc.boolean()), { maxLength: 4 });
    const property = fc.asyncProperty(json, json, runs, fc.boolean(), async (a, b, scripts, failing) => {
      const initial = { a, b };
      const { db, disk } = transactions(initial);
      let pipeline: any = createPipeline();
      for (let level = 0; level < depth; level++) pipeline = pipeline.wrap(LowDBTransaction(db));
      if (failing) disk.before = diskFull;
      await db.read();
      let model = copy(initial);
      const [seen, expected] = [[], []];
      const results = scripts.map(([steps, keep]) => {
        const plain = copy(model);
        expected.push(steps.map((each) => act(plain, each)));
        if (keep) model = plain;
        const script = (data) => (
          seen.push(steps.map((each) => act(data, each))),
          keep ? undefined : cancel()
        );
        return pipeline.pipe(work).execute({ work: script });
      });
      for (const result of await Promise.all(results))
        expect(ending(result)).toMatch(/^(success|stopped|disk full)$/);
      expect(seen).toEqual(expected);
      expect([text(db.data), disk.text]).toEqual(Array(2).fill(text(failing ? initial : model)));
      expect(new Set(containers(db.data)).size).toBe(containers(db.data).length);
    });
    await fc.assert(property, { seed: 5, numRuns: 500 });
  },
);

test("references held across nested transactions behave as those to plain data", async () => {
  const steps = fc.array(fc.tuple(step, fc.boolean()), { maxLength: 10 });
  const property = fc.asyncProperty(json, json, steps, async (a, b, script) => {
    const { run, pipeline, disk } = transactions({ a, b });
    async function play(data, nest) {
      const held = containers(data);
      for (const [each, nested] of script) {
        const change = (inner) => void (act(inner, each), held.push(...containers(inner)));
        if (nested) await nest(change);
        else act(held[each.where % held.length], each);
      }
      return text([data, held]);
    }
    const model = copy({ a, b });
    const expected = await play(model, (change) => change(model));
    let seen;
    const result = await run(async (data, { db }) => {
      seen = await play(data, (change) => pipeline.execute({ db, work: change }));
    });
    expect([ending(result), seen, disk.text]).toEqual(["success", expected, text(model)]);
  });
  await fc.assert(property, { seed: 5, numRuns: 500 });
});

test("a new object can be changed through the command's own reference", async () => {
  const { run, disk } = transactions({ users: {} });
  await run(({ users }) => void ((users.a ??= { coins: 0 }).coins += 5));
  expect(disk.data).toEqual({ users: { a: { coins: 5 } } });
});

test("a new object is one object, by either reference, and a list finds it", async () => {
  const { run, disk } = transactions({ list: [0] });
  const result = await run(({ list }) => {
    const item = { n: 0 };
    list.push(item);
    list[1].n++;
    item.n++;
    list[1].n++;
    return [list[1] === list.at(-1), list.indexOf(item), list.lastIndexOf(list[1]), list.includes(item, 2)];
  });
  expect([result.data, disk.data]).toEqual([[true, 1, 1, false], { list: [0, { n: 3 }] }]);
});

test("a new object that was read from the data is read-only after the run", async () => {
  const { run } = transactions({});
  let made;
  await run((data) => void ((data.a = { list: [] }), (made = data.a)));
  expect(() => (made.n = 5)).toThrow("has ended");
  expect(() => made.list.push(1)).toThrow("has ended");
});

test.each(["__proto__", "constructor"])(
  "%s is an ordinary key of an object made in the run",
  async (name) => {
    const { run, disk } = transactions({});
    await run((data) => {
      data.guilds ??= { all: [{}] };
      data.guilds.g ??= {};
      for (const users of [data.guilds.all[0], data.guilds.g]) {
        users[name] ??= { points: 0 };
        users[name].points = 5;
      }
    });
    const polluted = {}[name].points;
    delete {}[name].points;
    const users = `{"${name}":{"points":5}}`;
    expect([polluted, disk.text]).toEqual([undefined, `{"guilds":{"all":[${users}],"g":${users}}}`]);
  },
);

test("an object put in two places is two objects afterwards, as it is after a restart", async () => {
  const { run, disk } = transactions({ a: { n: 0 } });
  await run((data) => void (data.b = data.a));
  await run((data) => void data.b.n++);
  expect(disk.data).toEqual({ a: { n: 0 }, b: { n: 1 } });
});

test.each(["__proto__", "constructor", "toString", "hasOwnProperty"])(
  "%s is an ordinary key",
  async (name) => {
    const { run, db, disk } = transactions({ users: {} });
    const earn = ({ users }) => void ((users[name] ??= { coins: 0 }).coins += 1);
    await run(earn);
    await run(earn);
    expect(disk.text).toBe(`{"users":{"${name}":{"coins":2}}}`);
    disk.before = diskFull;
    await run(({ users }) => void delete users[name]);
    expect(text(db.data)).toBe(disk.text);
    expect({}[name].coins).toBeUndefined();
  },
);

test.each([
  ["data.user.n is NaN", (data) => (data.user.n = NaN)],
  ["data.list[1] is Infinity", (data) => data.list.push(1 / 0)],
  ['data.user["a b"].at is an instance of Date', (data) => (data.user["a b"] = { at: new Date() })],
  ["data.x[0] is an instance of Map", (data) => (data.x = [new Map()])],
  ["data.x is a bigint", (data) => (data.x = 1n)],
  ["data.x is a function", (data) => (data.x = () => 1)],
  ["data.list[0] is undefined", (data) => (data.list[0] = undefined)],
  ["data.list[0] is a gap", (data) => delete data.list[0]],
  ["data.list[1] is a gap", (data) => (data.list[4e9] = 1)],
  ["data.list.name is a named field", (data) => (data.list.name = 1)],
  ["is under a symbol", (data) => (data[Symbol("s")] = 1)],
  ["data.user.self.self", (data) => (data.user.self = data.user)],
])("what JSON cannot hold fails its own run alone: %s", async (message, spoil) => {
  const { run, disk } = transactions({ user: { n: 0 }, list: [1] });
  const add = (data) => void data.user.n++;
  const results = await Promise.all([run(add), run((data) => void (add(data), spoil(data))), run(add)]);
  expect(results.map(ending)).toEqual(["success", expect.stringContaining(message), "success"]);
  expect(disk.data).toEqual({ user: { n: 2 }, list: [1] });
});

test("a Date that an adapter supplied is refused, since its changes could not be undone", async () => {
  const { run, db } = transactions({});
  db.adapter.read = async () => ({ at: new Date(0) });
  expect(ending(await run((data) => void data.at.setTime(1)))).toMatch("data.at is an instance of Date");
});

test("frozen data fails the run, and none of its changes stay", async () => {
  const { run, db } = transactions({});
  db.adapter.read = async () => ({ n: 0, fixed: Object.freeze({ n: 0 }) });
  expect(ending(await run((data) => void (data.n++, data.fixed.n++)))).toMatch("read only");
  expect(db.data).toEqual({ n: 0, fixed: { n: 0 } });
});

test("console.log shows a draft's contents", async () => {
  let shown;
  await transactions({ list: [{ n: 1 }] }).run((data) => void (data.list.push(2), (shown = inspect(data))));
  expect(shown).toBe("{ list: [ { n: 1 }, 2 ] }");
});

test("assert.deepStrictEqual compares a draft by its contents", async () => {
  const result = await transactions({ list: [{ n: 1 }] }).run((data) => {
    data.list.push({ n: 2 });
    assert.deepStrictEqual(data, { list: [{ n: 1 }, { n: 2 }] });
    assert.notDeepStrictEqual(data, { list: [{ n: 1 }, { n: 3 }] });
  });
  expect(ending(result)).toBe("success");
});

test.each(["freeze", "seal", "preventExtensions"])("Object.%s on a draft says what to do", async (name) => {
  const result = await transactions({ user: {} }).run((data) => Object[name](data.user));
  expect(ending(result)).toMatch(/^data\.user is a draft.*copy/);
});
