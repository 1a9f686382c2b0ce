import { once } from "node:events";
import { createServer } from "node:http";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import {
  createMcpHandler,
  OAuthError,
  OAuthErrorCode,
  requireBearerAuth,
} from "@modelcontextprotocol/server";
import { createCommandPipeline, createRegistry } from "pipecmd";
import { accept, closeAll, closeLater, connect, PROTOCOLS, refusal, serve, textOf } from "./support.js";

afterEach(closeAll);
const SCOPES = { ada: ["admin"], bob: [], stranger: [] };

async function start() {
  const commands = createRegistry().add(
    { name: "whoami", args: "[user]", run: (ctx) => ctx.user.id },
    { name: "admin", permissions: ["admin"], run: () => "in" },
    { name: "wipe", confirm: "Wipe?", run: (ctx) => `wiped by ${ctx.user.id}` },
    { name: "echo", run: async (ctx) => `${await ctx.ask("One?")} ${await ctx.ask("Two?")}` },
  );
  const { service } = serve({
    commands,
    pipeline: createCommandPipeline(commands, { getPermissions: (ctx) => ctx.auth.scopes }),
    user: ({ extra: { sub } }) => (sub === "stranger" ? undefined : { id: sub, name: sub }),
  });
  const handler = createMcpHandler(service.createServer);
  async function verifyAccessToken(token) {
    if (!SCOPES[token]) throw new OAuthError(OAuthErrorCode.InvalidToken, "Unknown token");
    return { token, clientId: "app", scopes: SCOPES[token], expiresAt: Infinity, extra: { sub: token } };
  }
  const authenticate = requireBearerAuth({ verifier: { verifyAccessToken } });
  const server = createServer(async (incoming, outgoing) => {
    const { method, headers } = incoming;
    const body = method === "POST" ? Buffer.concat(await incoming.toArray()) : undefined;
    const request = new Request(url, { method, headers, body });
    const authInfo = await authenticate(request);
    const response = authInfo instanceof Response ? authInfo : await handler.fetch(request, { authInfo });
    outgoing.writeHead(response.status, Object.fromEntries(response.headers));
    for await (const chunk of response.body ?? []) outgoing.write(chunk);
    outgoing.end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = new URL(`http://127.0.0.1:${server.address().port}/mcp`);
  closeLater(() => handler.close().then(() => server.close().closeAllConnections()));
  return (token, protocol = "2026", answer?) => {
    const requestInit = { headers: { authorization: `Bearer ${token}` } };
    return connect(new StreamableHTTPClientTransport(url, { requestInit }), protocol, answer);
  };
}

test.each(PROTOCOLS)("the token of a %s client says who calls, and what is listed", async (protocol) => {
  const join = await start();
  const [ada, bob, stranger] = await Promise.all(Object.keys(SCOPES).map((token) => join(token, protocol)));
  expect(await bob.text("whoami", { user: "ada" })).toBe("bob");
  expect(await ada.names()).toContain("admin");
  expect(await bob.names()).toEqual(["whoami", "wipe", "echo"]);
  expect(await ada.text("admin")).toBe("in");
  expect(await bob.call("admin")).toMatchObject({ isError: true });
  expect(await stranger.names()).toEqual([]);
  expect(await stranger.call("whoami")).toMatchObject(
    refusal("You are not signed in as a user of this server."),
  );
});

test("a run waits across requests, each of which has a server of its own", async () => {
  const { text } = await (await start())("ada", "2026", [accept("a"), accept("b")]);
  expect(await text("echo")).toBe("a b");
});

test.each(["wipe", "echo"])("another user can neither answer nor end the question of %s", async (name) => {
  const join = await start();
  const [ada, bob] = [await join("ada", "2026", []), await join("bob", "2026", [])];
  const { requestState } = await ada.round(name, {});
  for (const response of [accept(true), { action: "decline" }])
    expect(textOf(await bob.round(name, {}, requestState, response))).toMatch(/no longer open/);
  expect(await ada.round(name, {}, requestState, accept(true))).toMatchObject(
    name === "wipe"
      ? { content: [{ text: "wiped by ada" }] }
      : { inputRequests: { answer: { params: { message: "Two?" } } } },
  );
});

test("a 2026 client without forms gets the protocol's error, with status 400", async () => {
  const { service } = serve({
    commands: createRegistry().add({ name: "wipe", confirm: "Wipe?", run: () => "ran" }),
  });
  const handler = createMcpHandler(service.createServer);
  let latest;
  const fetch = async (url, init) => (latest = await handler.fetch(new Request(url, init)));
  const transport = new StreamableHTTPClientTransport(new URL("http://127.0.0.1/mcp"), { fetch });
  await expect((await connect(transport, "2026")).call("wipe")).rejects.toMatchObject({ code: -32021 });
  expect(latest.status).toBe(400);
});

test("a 2025 client has no session to be asked in, and is refused", async () => {
  const { text } = await (await start())("ada", "2025", [accept(true)]);
  expect(await text("wipe")).toMatch(/cannot ask/);
});
