// One front and two workers: REDIS_URL=redis://127.0.0.1:6379 npx tsx examples/workers/main.ts
import { fork } from "node:child_process";
import "./redis.js";

const workers = [1, 2].map(() =>
  fork(new URL("worker.ts", import.meta.url), { stdio: ["ignore", "inherit", "inherit", "ipc"] }),
);
await import("./front.js");
for (const worker of workers) if (worker.connected) worker.disconnect();
