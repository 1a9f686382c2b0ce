// The shared pipeline would run on Discord as it is. This one has the larger registry, and answers to a mention.
import { createCommandPipeline } from "pipecmd";
import { mentionPrefix } from "pipecmd/discord";
import { getPermissions } from "../bot/pipeline.js";
import { commands } from "./commands.js";

export const bot = createCommandPipeline(commands, {
  prefix: ["!", mentionPrefix],
  getPermissions,
  timeout: 5000,
});
