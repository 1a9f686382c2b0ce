import type { Low } from "lowdb";
import { CommandError, createPipeline, type Next } from "pipecmd";
import type { CliContext } from "pipecmd/cli";
import { openJsonDatabase } from "pipecmd/lowdb";
import { sampleData, type Data } from "./data.js";

/** What every run starts with. */
export type BaseContext = CliContext & { file: string };
/** What a command gets inside `withData`. */
export type TrackerContext = BaseContext & { db: Low<Data> };

function explainLock(error: NodeJS.ErrnoException): never {
  if (error.code !== "ELOCKED") throw error;
  throw new CommandError("Another tracker command is using the data.", {
    code: "locked",
    suggest: "Try again when it has finished.",
  });
}

/** Opens and locks the data file for as long as a command runs. */
export async function openData({ file }: BaseContext, next: Next) {
  const db = await openJsonDatabase(file, sampleData()).catch(explainLock);
  try {
    return await next({ db });
  } finally {
    await db.close();
  }
}

export const withData = createPipeline<BaseContext>().wrap(openData);
