import {
  CLIENT_CAPABILITIES_META_KEY,
  type ClientCapabilities,
  type Server,
  type ServerContext,
} from "@modelcontextprotocol/server";

/** From this protocol on, a question ends its request and the client sends another with the answer. */
const FIRST_STATELESS = "2026-07-28";
const FIRST_WITH_AUDIO = "2025-03-26";

/** One request of a client, the same on either protocol. */
export interface ClientRequest {
  readonly message: ServerContext["mcpReq"];
  readonly auth: NonNullable<ServerContext["http"]>["authInfo"];
  /** With an answer: the state of its form, and what was filled in. */
  readonly state: unknown;
  readonly responses: Record<string, unknown> | undefined;
  /** Whether the client can show its user a form. */
  readonly canAsk: boolean;
  /** Whether it stays open while the user is asked, so that it can still be cancelled. */
  readonly spansQuestions: boolean;
  readonly takesAudio: boolean;
}

export function readRequest(server: Server, { mcpReq, http }: ServerContext): ClientRequest {
  // A 2025 request over HTTP has no handshake, and MCP then has a server assume this version.
  const version = server.getNegotiatedProtocolVersion() ?? FIRST_WITH_AUDIO;
  const spansQuestions = version < FIRST_STATELESS;
  const envelope: { [CLIENT_CAPABILITIES_META_KEY]?: ClientCapabilities } = mcpReq.envelope ?? {};
  const { elicitation } =
    (spansQuestions ? server.getClientCapabilities() : envelope[CLIENT_CAPABILITIES_META_KEY]) ?? {};
  // One that names no mode has forms.
  const canAsk = Boolean(elicitation && (elicitation.form || !elicitation.url));
  return {
    message: mcpReq,
    auth: http?.authInfo,
    state: mcpReq.requestState(),
    responses: mcpReq.inputResponses,
    canAsk,
    spansQuestions,
    takesAudio: version >= FIRST_WITH_AUDIO,
  };
}
