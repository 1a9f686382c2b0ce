import { createCommandPipeline, type ChatContext } from "pipecmd";
import { commands, isOwner } from "./commands.js";

export const getPermissions = (ctx: ChatContext): string[] => (isOwner(ctx) ? ["*"] : []);

export const bot = createCommandPipeline(commands, { getPermissions, timeout: 5000, commandNotFound: true });
