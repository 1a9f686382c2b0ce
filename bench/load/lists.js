// Times list operations on a plain list and in a transaction, commit included and disk left out. It prints JSON.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { LowDBTransaction, openJsonDatabase } from "../../dist/extensions/lowdb/index.js";

const LENGTHS = process.argv.slice(2).map(Number);
const SAMPLES = 5;

const rank = (element) => element.n ?? element;
const elements = { numbers: (n) => n, objects: (n) => ({ n }) };

/** Makes one call for every tenth element. */
const repeat = (call) => (list, make) => {
  let sum = 0;
  for (let n = list.length / 10; n > 0; n--) sum += rank(call(list, make(n), n));
  return sum;
};

const operations = {
  "`push`": repeat((list, element) => list.push(element)),
  "`pop`": repeat((list) => list.pop()),
  "`shift`": repeat((list) => list.shift()),
  "`unshift`": repeat((list, element) => list.unshift(element)),
  "`splice`": repeat((list, _, n) => list.splice(n, 1)[0]),
  "Setting an index": repeat((list, element, n) => (list[n] = element)),
  "Setting `length`": repeat((list) => (list.length -= 5)),
  "`indexOf`": repeat((list, _, n) => list.indexOf(list[n])),
  "`reverse`": (list) => rank(list.reverse()[0]),
  "`sort`": (list) => rank(list.sort((a, b) => (rank(a) % 97) - (rank(b) % 97))[1]),
  "`find`": (list) => rank(list.find((element) => rank(element) === list.length - 1)),
  "`for…of`"(list) {
    let sum = 0;
    for (const element of list) sum += rank(element);
    return sum;
  },
};

const folder = mkdtempSync(join(tmpdir(), "pipecmd-bench-"));
const db = await openJsonDatabase(join(folder, "db.json"), { list: [] });
LowDBTransaction(db);
db.adapter = { write: async () => undefined };

/** The least milliseconds of a few samples, on each side. */
async function time(operation, make, length) {
  const fresh = () => Array.from({ length }, (_, n) => make(n));
  const best = { plain: Infinity, draft: Infinity };
  for (let sample = 0; sample < SAMPLES; sample++) {
    await db.update((data) => void (data.list = fresh()));
    const list = fresh();
    const start = performance.now();
    const expected = operation(list, make);
    const middle = performance.now();
    await db.update((data) => {
      if (operation(data.list, make) !== expected) throw new Error(`${operation} gave a wrong answer`);
    });
    best.plain = Math.min(best.plain, middle - start);
    best.draft = Math.min(best.draft, performance.now() - middle);
  }
  return best;
}

const rows = [];
for (const [name, operation] of Object.entries(operations)) {
  for (const [kind, make] of Object.entries(elements)) {
    const times = [];
    for (const length of LENGTHS) times.push(await time(operation, make, length));
    rows.push({ name, kind, times });
  }
}
await db.close();
rmSync(folder, { recursive: true });
console.log(JSON.stringify(rows));
