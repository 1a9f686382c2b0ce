import type { Server } from "@modelcontextprotocol/server";
import type { Toolbox } from "./toolbox.js";

/** A registry has no events, and comparing its list costs next to nothing. */
const POLL_INTERVAL = 500;

/** Tells the connected clients, and `onChange`, when the tools have changed. Returns the function that stops it. */
export function announceChanges(toolbox: Toolbox, connected: Set<Server>, onChange: () => void): () => void {
  let announced = toolbox.tools;
  const timer = setInterval(() => {
    for (const server of connected) if (!server.transport) connected.delete(server);
    if (announced === toolbox.tools) return;
    announced = toolbox.tools;
    // A transport that serves a single request has no way to send this.
    for (const server of connected) server.sendToolListChanged().catch(() => undefined);
    onChange();
  }, POLL_INTERVAL).unref();
  return () => clearInterval(timer);
}
