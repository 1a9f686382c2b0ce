export { AcceptJob } from "./AcceptJob.js";
export type { CloseOptions, Drainable } from "./closing.js";
export type { CommandQueueOptions, WorkerOptions } from "./options.js";
export type { JobContext, SentContext } from "./payload.js";
export { createCommandQueue, type CommandQueue } from "./queue.js";
export { startWorker, type CommandWorker } from "./worker.js";
