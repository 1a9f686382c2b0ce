import { defineCommand } from "pipecmd";
import type { Context } from "../stages.js";

export default defineCommand<Context>()({
  name: "count",
  description: "Counts on, across restarts.",
  async run({ db }) {
    let count = 0;
    // An update is saved whole, or not at all, before it resolves.
    await db.update((data) => (count = ++data.count));
    return count;
  },
});
