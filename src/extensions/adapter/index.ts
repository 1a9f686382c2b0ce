export { fitButtons } from "./buttons.js";
export { connectChat, type ChatConnection, type ChatOptions } from "./connect.js";
export type { Rate } from "./pacing.js";
export type { ChatEvent, ChatPlatform, Delivery, Destination } from "./platform.js";
export { createSendQueue, type SendQueue, type SendQueueOptions } from "./queue.js";
export { createRedeliveryFilter } from "./redeliveries.js";
export { joinLines, splitBytes, splitEscaped } from "./split.js";
