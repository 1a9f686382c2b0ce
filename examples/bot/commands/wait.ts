import { setTimeout as sleep } from "node:timers/promises";
import { defineCommand } from "pipecmd";

export default defineCommand({
  name: "wait",
  description: "Waits; the bot gives up after five seconds.",
  args: "<time:duration>",
  concurrency: { max: 1 },
  async run(ctx, { time }, { signal }) {
    await sleep(Math.min(time, 60_000), undefined, { signal });
    return "Done waiting.";
  },
});
