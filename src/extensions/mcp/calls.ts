import { randomUUID } from "node:crypto";
import {
  ProtocolError,
  ProtocolErrorCode,
  type CallToolRequestParams,
  type CallToolResult,
  type InputRequiredResult,
} from "@modelcontextprotocol/server";
import type { Origin } from "./context.js";
import { elicit, readAnswer, threadOf } from "./elicitation.js";
import { createSay } from "./messages.js";
import type { ClientRequest } from "./request.js";
import { ToolRun, type Service } from "./tool-run.js";
import { toolError } from "./transcript.js";

/** The characters of a call's arguments, as JSON. */
const MAX_ARGUMENTS = 1_000_000;
/** The characters of an unknown name that are repeated; MCP allows no longer one. */
const MAX_NAME = 128;

/** Serves `tools/call`: a new call, or the same one again with the answer to its question. */
export async function serveCall(
  service: Service,
  { name, arguments: options = {} }: CallToolRequestParams,
  origin: Origin,
  request: ClientRequest,
): Promise<CallToolResult | InputRequiredResult> {
  const say = createSay(origin.catalogue);
  const command = service.toolbox.tools.get(name);
  if (!command) {
    const text = say("mcpUnknownTool", { name: name.slice(0, MAX_NAME) });
    throw new ProtocolError(ProtocolErrorCode.InvalidParams, text);
  }
  if (JSON.stringify(options).length > MAX_ARGUMENTS)
    return toolError(say("inputTooLong", { maxLength: MAX_ARGUMENTS }));

  const state = request.message.requestState();
  const answer = readAnswer(state, request.message.inputResponses);
  if (state !== undefined && !request.canAsk) return toolError(say("mcpCannotAsk"));
  if (state !== undefined && !answer) return toolError(say("mcpQuestionClosed"));
  const nonce = answer?.nonce ?? randomUUID();
  const thread = threadOf(nonce, origin.user.id, name, options);
  const { path } = command;
  const call = answer?.click ?? { input: path.join(" "), invocation: { path, options } };

  const own = new ToolRun(service, { ...origin, ...call }, thread, request);
  const { to: run, result: ending } = await service.runs.follow(own.started, (each) => each.link(request));
  const result = ending && (await run.result);
  run.unlink(request);
  return result ?? elicit(run.question!, run.transcript.takeUnshown(), nonce, say);
}
