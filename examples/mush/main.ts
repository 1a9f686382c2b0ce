import { startMush } from "./server.js";

const { port } = await startMush(Number(process.env.PORT ?? 4201));
console.log(`Listening. Join with: nc 127.0.0.1 ${port}`);
