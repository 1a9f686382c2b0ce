import { defineCommand } from "pipecmd";
import type { Context } from "../stages.js";

export default defineCommand<Context>()({
  name: "count",
  description: "Counts on, across restarts.",
  run: (ctx) => ++ctx.db.data.count,
});
