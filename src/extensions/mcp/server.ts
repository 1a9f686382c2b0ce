import { isJSONRPCResultResponse, Server, type Transport } from "@modelcontextprotocol/server";

/** A server that is in `connected` from the time it gets a transport. One that never does is kept by nothing. */
export class TrackedServer extends Server {
  constructor(
    private readonly connected: Set<Server>,
    ...given: ConstructorParameters<typeof Server>
  ) {
    super(...given);
  }

  override async connect(transport: Transport): Promise<void> {
    await super.connect(transport);
    this.connected.add(this);
    // A 2025 client's answer to a form comes with a token of its own, which the SDK drops. `showForm` finds it in
    // the result, where it takes the place of anything that the client wrote under that name. Only a form's result has `action`.
    const { onmessage } = transport;
    transport.onmessage = (message, extra) =>
      onmessage?.(
        isJSONRPCResultResponse(message) && "action" in message.result
          ? { ...message, result: { ...message.result, authInfo: extra?.authInfo } }
          : message,
        extra,
      );
  }
}
