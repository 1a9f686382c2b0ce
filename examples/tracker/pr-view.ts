import { arg, defineCommand } from "pipecmd";
import { find } from "./find.js";
import type { TrackerContext } from "./store.js";

export const view = defineCommand<TrackerContext>()({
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
