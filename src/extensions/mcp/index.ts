export type { McpContext } from "./context.js";
export type { McpMeta } from "./hints.js";
export type { McpOptions } from "./options.js";
export { createMcpService, type McpService } from "./service.js";
export { serveMcp, type McpConnection } from "./stdio.js";
