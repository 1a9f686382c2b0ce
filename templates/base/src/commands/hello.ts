import { defineCommand } from "pipecmd";
import type { Context } from "../stages.js";

export default defineCommand<Context>()({
  name: "hello",
  description: "Says hello.",
  run: (ctx) => `${ctx.greeting}!`,
});
