import { Client, InMemoryTransport } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { createMcpService } from "pipecmd/mcp";
import { root, tsx } from "../../support/process.js";

export const PROTOCOLS = ["2025", "2026"];
export const ada = { id: "1", name: "Ada" };
export const accept = (answer) => ({ action: "accept", content: { answer } });
export const textOf = ({ content }) => content.map(({ text }) => text).join("\n");
export const refusal = (text) => ({ isError: true, content: [{ type: "text", text }] });

const open: (() => unknown)[] = [];
export const closeLater = (close) => void open.push(close);
export async function closeAll() {
  for (const close of open.splice(0).reverse()) await close();
}

export async function until(condition) {
  while (!(await condition())) await new Promise((resolve) => setTimeout(resolve, 10));
}

/** The official client. With `answer`, a function or a list of responses, it has elicitation. */
export async function connect(transport, protocol, answer?) {
  const client = new Client(
    { name: "test", version: "1.0.0" },
    {
      capabilities: answer ? { elicitation: {} } : {},
      inputRequired: { maxRounds: 50 },
      ...(protocol === "2024" && { supportedProtocolVersions: ["2024-11-05"] }),
      ...(protocol === "2026" && { versionNegotiation: { mode: "auto" } }),
    },
  );
  const asked: any[] = [];
  const faults: Error[] = [];
  if (answer) {
    client.setRequestHandler("elicitation/create", ({ params }, { mcpReq }) => {
      asked.push(params);
      return Array.isArray(answer) ? answer.shift() : answer(params, mcpReq.signal);
    });
  }
  client.onerror = (error) => faults.push(error);
  closeLater(() => client.close());
  await client.connect(transport);
  expect(client.getNegotiatedProtocolVersion()!.slice(0, 4)).toBe(protocol);
  const call = (name, values?, options?): Promise<any> =>
    client.callTool({ name, arguments: values }, options);
  return {
    client,
    asked,
    faults,
    call,
    text: async (name, values?) => textOf(await call(name, values)),
    names: async () => (await client.listTools()).tools.map(({ name }) => name),
    /** One request on the 2026 protocol, with any state and answer. */
    round: (name, values, requestState?, response?): Promise<any> =>
      client.callTool(
        { name, arguments: values, requestState, ...(response && { inputResponses: { answer: response } }) },
        { allowInputRequired: true },
      ),
  };
}

/** A service, and a way to connect clients to it in memory. */
export function serve(options) {
  const errors: Error[] = [];
  const onError = (error) => errors.push(error);
  const service = createMcpService({ name: "test", version: "1.0.0", user: ada, onError, ...options });
  closeLater(service.close);
  function join(protocol = "2026", answer?) {
    const [near, far] = InMemoryTransport.createLinkedPair();
    serveStdio(service.createServer, { transport: far });
    return connect(near, protocol, answer);
  }
  return { service, errors, join };
}

/** A client of a server in a child process. */
export async function launch(args, protocol, answer?, options = {}) {
  const transport = new StdioClientTransport({
    command: process.execPath,
    args,
    cwd: root,
    stderr: "pipe",
    ...options,
    env: { ...tsx.env, ...options.env },
  });
  let stderr = "";
  transport.stderr!.on("data", (text) => (stderr += text));
  return { ...(await connect(transport, protocol, answer)), stderr: () => stderr };
}
