// Objects that a run makes, beside those that were there.
import fc from "fast-check";
import { cancel } from "pipecmd";
import { LowDBAutoSave, LowDBTransaction } from "pipecmd/lowdb";
import { onDisk, runner, warnings } from "../on-disk.js";

const disk = onDisk();
const warned = warnings();
const text = (value) => JSON.stringify(value);

/** What commands do. `held` has the objects that the run has in its variables, however it came by them. */
const MOVES: Record<string, (data, held: any[], one, name: string, n: number) => unknown> = {
  getOrCreate: (data, held, _, name, n) => held.push((data.users[name] ??= { n, tags: [] })),
  readBack: (data, held, _, name) => data.users[name] && held.push(data.users[name]),
  make: (_, held, __, ___, n) => held.push({ n, tags: [] }),
  store: (data, _, one, name) => (data.users[name] = one),
  enqueue: (data, _, one) => data.queue.push(one),
  jumpQueue: (data, _, one) => data.queue.unshift(one),
  dequeue: (data, held) => data.queue.length && held.push(data.queue.shift()),
  find: (data, held, _, __, n) => held.push(...data.queue.filter((each) => each.n === n)),
  earn: (_, __, one, ___, n) => (one.n += n),
  tag: (_, __, one, name) => one.tags.push(name),
  nest: (_, held, one, __, n) => held.push((one.pet ??= { n, tags: [] })),
  forget: (data, _, __, name) => delete data.users[name],
  filterOut: (data, _, one) => (data.queue = data.queue.filter((each) => each !== one)),
  spliceOut: (data, _, one) => data.queue.includes(one) && data.queue.splice(data.queue.indexOf(one), 1),
  dedupe: (data) => (data.queue = [...new Set(data.queue)]),
  sort: (data) => data.queue.sort((a, b) => a.n - b.n),
  spread: (data) => (data.users = { ...data.users }),
  rebuild: (data, _, one) =>
    (data.users = Object.fromEntries(Object.entries(data.users).filter(([, each]) => each !== one))),
  rank: (data, _, one) =>
    Object.values<any>(data.users)
      .sort((a, b) => b.n - a.n)
      .indexOf(one),
  has: (data, _, __, name) => [name in data.users, Object.hasOwn(data.users, name)],
  byObject: (data, _, one) => new Map(data.queue.map((each, index) => [each, index])).get(one),
};

/** Plays a script, and gives all that it could observe: answers, contents, and which objects are the same. */
function play(data, script) {
  const held = [{ n: 0, tags: [] }];
  return script.map(([move, pick, name, n]) => {
    const answer = MOVES[move](data, held, held[pick % held.length], name, n);
    const all = [...held, ...data.queue, ...Object.values(data.users)];
    return text([move, answer, data, all, all.map((each) => all.findIndex((other) => other === each))]);
  });
}

test.each([1, 2])(
  "at depth %i, everyday code gives the same answers as on plain objects",
  async (depth) => {
    const db = await disk.open({});
    const run = runner(db, ...Array(depth).fill(LowDBTransaction(db)));
    const step = fc.tuple(
      fc.constantFrom(...Object.keys(MOVES)),
      fc.nat(),
      fc.constantFrom("ada", "bo", "cy", "7"),
      fc.nat(3),
    );
    const runs = fc.array(fc.tuple(fc.array(step, { maxLength: 20, size: "max" }), fc.boolean()), {
      maxLength: 3,
    });
    const property = fc.asyncProperty(runs, async (scripts) => {
      let saved = text({ users: { ada: { n: 2, tags: [] } }, queue: [{ n: 1, tags: ["x"] }] });
      await run((_, ctx) => void (ctx.db.data = JSON.parse(saved)));
      for (const [script, keep] of scripts) {
        const plain = JSON.parse(saved);
        const expected = play(plain, script);
        if (keep) saved = text(plain);
        let seen;
        const ended = await run((data) => ((seen = play(data, script)), keep ? undefined : cancel()));
        expect([ended, seen]).toEqual([keep ? "success" : "stopped", expected]);
        expect(disk.stored()).toEqual(JSON.parse(saved));
      }
    });
    await fc.assert(property, { seed: 14, numRuns: 250 });
  },
  120_000,
);

test("an entry that the run has just made has its rank, and can be filtered out", async () => {
  const run = runner(await disk.open({ users: { ada: { n: 9 }, bo: { n: 1 } }, queue: [] }));
  const seen = [];
  await run((data) => {
    const me = (data.users.cy ??= { n: 5 });
    seen.push(me === data.users.cy, MOVES.rank(data, [], me, "", 0));
    data.queue.push(me);
    data.queue = data.queue.filter((each) => each !== me);
  });
  expect([seen, disk.stored().queue]).toEqual([[true, 1], []]);
});

test.each(["__proto__", "constructor", "toString"])(
  "the key %s on an object that inherits it fails the run, and harms nothing",
  async (name) => {
    const run = runner(await disk.open({ guilds: {} }));
    const earn = (data) => void (((data.guilds.g ??= {})[name] ??= {}).points = 5);
    expect(await run(earn)).toMatch(`The run set ["${name}"].points of a new object`);
    expect(await run((data) => (earn(data), cancel()))).toBe("stopped");
    expect([{}[name].points, disk.stored()]).toEqual([undefined, { guilds: {} }]);
  },
);

test.each([1, 2])("at depth %i, a new object gains no keys and keeps hasOwnProperty", async (depth) => {
  const db = await disk.open({ guilds: {}, log: [] });
  const [table, entry]: any[] = [{}, { a: 1 }];
  let seen;
  await runner(
    db,
    ...Array(depth).fill(LowDBTransaction(db)),
  )((data) => {
    data.guilds.g = table;
    data.log.push(entry);
    const { g } = data.guilds;
    seen = [Object.hasOwn(g, "constructor"), "toString" in g, Object.hasOwn(data.log[0], "constructor")];
    // eslint-disable-next-line no-prototype-builtins
    seen.push(g.constructor, entry.hasOwnProperty("a"), table.hasOwnProperty("a"), g === table);
  });
  expect(seen).toEqual([false, false, false, undefined, true, false, true]);
  expect(Object.getPrototypeOf(table)).toBe(Object.prototype);
});

describe("an object that a run made and read back", () => {
  async function made() {
    const db = await disk.open({});
    const run = runner(db, LowDBAutoSave(db), LowDBTransaction(db));
    const own: any = { n: 0, list: [1] };
    await run((data) => void ((data.own = own), data.own.n++));
    return { run, own };
  }

  test("is the program's own, as it was", async () => {
    const { own } = await made();
    own.n++;
    own.list.push(2);
    expect(Object.getPrototypeOf(own)).toBe(Object.prototype);
    expect(Object.getOwnPropertyDescriptors(own)).toEqual(
      Object.getOwnPropertyDescriptors({ n: 2, list: [1, 2] }),
    );
    expect(Reflect.ownKeys(own.list)).toEqual(["0", "1", "length"]);
  });

  test.each([
    (own) => own.n++,
    (own) => (own.more = 1),
    (own) => own.list.push(2),
    (own) => (own.list[0] = 2),
  ])("is warned of if a later run changes it (%#)", async (change) => {
    const { run, own } = await made();
    expect(await run(() => void change(own))).toBe("success");
    expect(warned).toEqual([expect.stringMatching(/an earlier run gave to data\.own.*not saved/)]);
    expect(disk.stored()).toEqual({ own: { n: 1, list: [1] } });
  });

  test("can be changed by a run that stores it again", async () => {
    const { run, own } = await made();
    expect(await run((data) => void (own.n++, own.list.push(2), (own.more = 1), (data.own = own)))).toBe(
      "success",
    );
    expect(disk.stored()).toEqual({ own: { n: 2, list: [1, 2], more: 1 } });
  });

  test("is left as it was by a run that is rolled back", async () => {
    const own = { n: 0 };
    await runner(await disk.open({}))((data) => ((data.own = own), data.own.n, cancel()));
    own.n++;
    expect([Reflect.ownKeys(own), own.n]).toEqual([["n"], 1]);
  });
});

test("a later change to an object that a run only gave to the data is warned of, once", async () => {
  const run = runner(await disk.open({}));
  const game = { guesses: [] };
  await run((data) => void (data.game = game));
  await run((data) => void (game.guesses.push(1), (data.game = game)));
  expect(warned).toEqual([]);
  const guess = () => run(() => void game.guesses.push(2));
  expect([await guess(), await guess()]).toEqual(["success", "success"]);
  expect(warned).toEqual([expect.stringMatching(/data\.game.*not saved/)]);
});

test("a run can fill a new object with more entries than are looked through", async () => {
  const run = runner(await disk.open({}));
  const fill = (data) => {
    data.index = {};
    for (let n = 0; n < 30_000; n++) data.index[`k${n}`] = { n };
  };
  expect([await run(fill), Object.keys(disk.stored().index).length]).toEqual(["success", 30_000]);
});
