export { fitButtons } from "./buttons.js";
export { connectChat, type ChatConnection, type ChatOptions } from "./connect.js";
export { Unconfirmed } from "./deadlines.js";
export type { Closable } from "./host/closing.js";
export type { ChatEvent, ChatPlatform, Delivery, Destination } from "./platform.js";
export { createSendQueue, type SendQueue, type SendQueueOptions } from "./queue.js";
export { createRedeliveryFilter } from "./redeliveries.js";
export type { Rate, SharedRate } from "./shared-rates.js";
export { joinLines, splitBytes, splitEscaped } from "./split.js";
