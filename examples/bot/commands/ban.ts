import { arg, defineCommand } from "pipecmd";
import { isOwner } from "./_owner.js";

export default defineCommand({
  name: "ban",
  description: "Pretends to ban someone.",
  category: "Moderation",
  examples: ["ban ada", "ban ada being rude --days 2"],
  args: { member: arg.string(), reason: arg.string().rest({ flags: true }).optional() },
  flags: { days: arg.integer({ min: 1 }).default(7).describe("For how long.") },
  access: [(ctx) => isOwner(ctx) || { pass: false, message: "Owners only." }],
  checks: [
    (ctx, { member }) => member !== ctx.user.name || { pass: false, message: "You cannot ban yourself." },
  ],
  run: (ctx, { member, days, reason }) => `Banned ${member} for ${days} days${reason ? `: ${reason}` : "."}`,
});
