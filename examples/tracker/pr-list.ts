import { arg, defineCommand } from "pipecmd";
import type { TrackerContext } from "./store.js";

export const list = defineCommand<TrackerContext>()({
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
