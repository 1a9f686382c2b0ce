import { arg, defineCommand } from "pipecmd";
import { isOwner } from "./_owner.js";

export default defineCommand({
  name: "ban",
  description: "Pretends to ban someone.",
  args: { member: arg.string(), reason: arg.string().rest().optional() },
  flags: { days: arg.integer({ min: 1 }).default(7).describe("For how long.") },
  checks: [
    (ctx) => isOwner(ctx) || { pass: false, message: "Owners only." },
    (ctx, { member }) => member !== ctx.user.name || { pass: false, message: "You cannot ban yourself." },
  ],
  run: (ctx, { member, days, reason }) => `Banned ${member} for ${days} days${reason ? `: ${reason}` : "."}`,
});
