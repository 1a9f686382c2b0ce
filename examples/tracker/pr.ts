import { setTimeout as sleep } from "node:timers/promises";
import { arg, defineCommand } from "pipecmd";
import type { TrackerContext } from "./data.js";
import { find } from "./find.js";

const list = defineCommand<TrackerContext>()({
  name: "list",
  description: "Lists pull requests, newest first.",
  flags: {
    state: arg.enum(["open", "merged", "closed", "all"]).alias("s").default("open"),
    limit: arg.integer({ min: 1 }).env("TRACKER_LIMIT").config("pr.limit").default(10),
  },
  run({ db, out }, { state, limit }) {
    const pulls = db.data.pulls.filter((pull) => state === "all" || pull.state === state);
    out.table(pulls.reverse().slice(0, limit), { columns: ["number", "title", "state", "author"] });
  },
});

const view = defineCommand<TrackerContext>()({
  name: "view",
  description: "Shows one pull request.",
  args: { number: arg.integer({ min: 1 }) },
  run({ db, out }, { number }) {
    const pull = find(db.data.pulls, number, "pr");
    if (out.jsonMode) return pull;
    out.log(`#${number} ${pull.title}\n${pull.draft ? "draft" : pull.state}, by ${pull.author}`);
    if (pull.body) out.log(`\n${pull.body}`);
  },
});

const create = defineCommand<TrackerContext>()({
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

export const pr = defineCommand<TrackerContext>()({
  name: "pr",
  description: "Works with pull requests.",
  subcommands: { list, view, create },
});
