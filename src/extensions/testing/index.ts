export { createTestChat, type TestChat } from "./chat.js";
export { runMiddleware, runWrap } from "./middleware.js";
