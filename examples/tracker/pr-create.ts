import { setTimeout as sleep } from "node:timers/promises";
import { arg, defineCommand } from "pipecmd";
import type { TrackerContext } from "./store.js";

export const create = defineCommand<TrackerContext>()({
  name: "create",
  description: "Opens a pull request.",
  flags: {
    title: arg.string({ min: 3, max: 80 }).required().prompt({ kind: "input", message: "Title" }),
    body: arg.string().stdin().prompt({ kind: "input", message: "Description" }).default(""),
    draft: arg.boolean().prompt({ kind: "confirm", message: "Open it as a draft?" }),
  },
  async run({ db, out }, fields, { signal }) {
    const { pulls, login: author = "anonymous" } = db.data;
    const pull = { number: pulls.length + 1, state: "open" as const, author, ...fields };
    const save = async () => {
      await sleep(600, undefined, { signal }); // stands in for a server
      await db.update(() => pulls.push(pull));
    };
    await out.spinner("Opening the pull request").wrap(save, { succeed: "Saved" });
    return out.jsonMode ? pull : `Opened #${pull.number}: ${pull.title}`;
  },
});
