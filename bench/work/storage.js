// Transfers between accounts in a JSON file. A side is "who/megabytes/callers"; one call is one round of callers.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { JSONFilePreset } from "lowdb/node";
import { LowDBTransaction, openJsonDatabase } from "../../dist/extensions/lowdb/index.js";
import { createPipeline, proceed } from "../../dist/index.js";

export const expected = true;
export const SIZES = [1, 10];
export const CALLERS = [1, 20];

const BYTES_AN_ACCOUNT = 100;

function transfer({ accounts }) {
  accounts.user000001.balance--;
  accounts.user000002.balance++;
}

const openers = {
  async pipecmd(file) {
    const db = await openJsonDatabase(file, { accounts: {} });
    const bot = createPipeline()
      .wrap(LowDBTransaction(db))
      .pipe((ctx) => (transfer(ctx.db.data), proceed()));
    return { command: () => bot.execute({}), close: () => db.close() };
  },
  async lowdb(file) {
    const db = await JSONFilePreset(file, { accounts: {} });
    return { command: () => db.update(transfer), close() {} };
  },
};

async function side(who, megabytes, callers) {
  const folder = mkdtempSync(join(tmpdir(), "pipecmd-bench-"));
  const file = join(folder, "db.json");
  const accounts = Array.from({ length: (megabytes * 1e6) / BYTES_AN_ACCOUNT }, (_, n) => [
    `user${`${n}`.padStart(6, "0")}`,
    { balance: 0, lastDaily: 1700000000000, level: 1 },
  ]);
  writeFileSync(file, JSON.stringify({ accounts: Object.fromEntries(accounts) }, null, 2));
  const { command, close } = await openers[who](file);
  let sent = 0;
  return {
    call: () => Promise.all(Array.from({ length: callers }, () => (sent++, command()))),
    // Every command that was acknowledged is in the file.
    answer: () => /"user000002": \{\s*"balance": (\d+)/.exec(readFileSync(file, "latin1"))[1] === `${sent}`,
    async close() {
      await close();
      rmSync(folder, { recursive: true });
    },
  };
}

export const sides = Object.fromEntries(
  Object.keys(openers).flatMap((who) =>
    SIZES.flatMap((size) =>
      CALLERS.map((callers) => [`${who}/${size}/${callers}`, () => side(who, size, callers)]),
    ),
  ),
);
