import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRegistry } from "pipecmd";
import { createMcpService, serveMcp } from "pipecmd/mcp";
import { root, tsx } from "../../support/process.js";
import { accept, closeAll, launch, PROTOCOLS, refusal, until } from "./support.js";

const args = [...tsx.args, "test/extensions/mcp/fixture.ts"];
afterEach(closeAll);

test.each(PROTOCOLS)("a %s client calls, answers and cancels over stdio", async (protocol) => {
  const answers = [accept(true), { action: "decline" }, accept("Ada")];
  const { call, text, stderr, faults } = await launch(args, protocol, answers, { env: { SECRET: "s3" } });
  expect(await text("noisy")).toBe("clean");
  expect(await Promise.all(Array.from({ length: 15 }, async () => (await text("big")).length))).toEqual(
    Array(15).fill(500_000),
  );
  expect((await call("secret")).structuredContent).toEqual({ data: {} });
  expect([await text("wipe"), await text("wipe"), await text("greet")]).toEqual([
    "wiped",
    "Cancelled.",
    "Hello, Ada",
  ]);
  const abort = new AbortController();
  await expect(call("hang", {}, { signal: abort.signal, onprogress: () => abort.abort() })).rejects.toThrow();
  await until(() => stderr().includes("aborted"));
  expect(stderr()).toBe("logged\nno line endlater\naborted\n");
  expect(faults).toEqual([]);
});

test("a stream that is piped to stdout gets to its end", async () => {
  const { text, stderr, faults } = await launch(args, "2026");
  expect(await text("stream")).toBe("piped");
  await until(() => stderr().length === 2_500_000);
  expect(faults).toEqual([]);
});

/** The fixture with an open question, spoken to by hand so that all of its output and its exit can be seen. */
async function startWithQuestion() {
  const child = spawn(process.execPath, args, {
    cwd: root,
    env: { ...process.env, ...tsx.env },
    timeout: 50_000,
  });
  const seen = { stdout: "", stderr: "" };
  child.stdout.on("data", (text) => (seen.stdout += text));
  child.stderr.on("data", (text) => (seen.stderr += text));
  const exited = once(child, "close");
  let id = 0;
  async function send(method, params, awaited) {
    child.stdin.write(`${JSON.stringify({ jsonrpc: "2.0", id: ++id, method, params })}\n`);
    await until(() => seen.stdout.includes(awaited));
  }
  const clientInfo = { name: "test", version: "1" };
  await send(
    "initialize",
    { protocolVersion: "2025-11-25", capabilities: { elicitation: {} }, clientInfo },
    "fixture",
  );
  await send("tools/call", { name: "greet" }, "Who?");
  return { child, seen, exited, send };
}

test("the end of stdin cancels calls and questions, and the process exits", async () => {
  const { child, seen, exited, send } = await startWithQuestion();
  await send("tools/call", { name: "noisy" }, "clean");
  await send("tools/call", { name: "hang", _meta: { progressToken: 1 } }, "Hanging");
  child.stdin.end();
  expect(await exited).toEqual([0, null]);
  expect(seen.stderr).toMatch(/aborted\nclosed\n$/);
  for (const line of seen.stdout.trimEnd().split("\n")) expect(JSON.parse(line).jsonrpc).toBe("2.0");
});

test("close() answers the call in flight, and does not wait out a question", async () => {
  const { seen, exited, send } = await startWithQuestion();
  await send("tools/call", { name: "quit" }, "bye");
  expect(await exited).toEqual([0, null]);
  expect(seen.stderr).toBe("closed\n");
});

test("close({ timeout }) aborts a call that hangs, and answers it and the one that was asking", async () => {
  const { seen, exited, send } = await startWithQuestion();
  await send("tools/call", { name: "hang", _meta: { progressToken: 1 } }, "Hanging");
  await send("tools/call", { name: "halt" }, "soon");
  expect(await exited).toEqual([0, null]);
  expect(seen.stderr).toBe("aborted\nclosed\n");
  const answers = seen.stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect([2, 3].map((id) => answers.find((each) => each.id === id).result)).toMatchObject([
    refusal("The server is shutting down."),
    // It returns when it is aborted, and does not throw.
    { content: [{ text: "Done." }] },
  ]);
});

test("a host that stops reading ends the server without a crash", async () => {
  const { child, seen, exited, send } = await startWithQuestion();
  child.stdout.destroy();
  await send("tools/call", { name: "big" }, "");
  expect(await exited).toEqual([0, null]);
  expect(seen.stderr).toMatch(/closed\n$/);
});

test("wrong options are refused with the fix", () => {
  const good = { name: "a", version: "1", commands: createRegistry() };
  expect(() => serveMcp({ ...good, version: undefined })).toThrow("a name and a version");
  expect(() => serveMcp({ ...good, commands: [] })).toThrow("createRegistry()");
  expect(() => serveMcp({ ...good, pipeline: () => 1 })).toThrow("createPipeline()");
  expect(() => serveMcp({ ...good, user: "ada" })).toThrow("{ id, name }");
  expect(() => serveMcp({ ...good, pipline: 1 })).toThrow('"pipline" is not known');
  expect(() => createMcpService(good)).toThrow("say who is calling");
});
