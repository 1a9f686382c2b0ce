import { connect } from "node:net";
import { createInterface } from "node:readline";
import { startMush } from "../../examples/mush/server.js";

let server, ada, bob;

async function join(name) {
  const socket = connect(server.port, "127.0.0.1");
  const lines = createInterface({ input: socket, crlfDelay: Infinity })[Symbol.asyncIterator]();
  const hear = async () => (await lines.next()).value;
  const type = (line) => (socket.write(`${line}\r\n`), hear());
  await hear();
  return { socket, hear, type, greeting: await type(name) };
}

beforeEach(async () => {
  server = await startMush(0);
  ada = await join("Ada");
  bob = await join("Bob");
});
afterEach(() => server.close());

test("say reaches the others, and page reaches one", async () => {
  expect(await ada.type("SAY hello there")).toBe('You say, "hello there"');
  expect(await bob.hear()).toBe('Ada says, "hello there"');
  expect(await bob.type("page ada=1+1=2")).toBe("You paged Ada.");
  expect(await ada.hear()).toBe("Bob pages: 1+1=2");
  expect(await bob.type("page eve=hi")).toBe("who: nobody of that name is here.");
});

test("only a wizard can boot", async () => {
  expect(await bob.type("@boot ada")).toBe("You need the wizard flag.");
  expect(await ada.type("@boot bob")).toBe("You booted Bob.");
  expect([await bob.hear(), await bob.hear()]).toEqual(["You have been booted.", undefined]);
});

test("control characters never reach another screen", async () => {
  await ada.type("say \u001b[2J\u0007a\rb\u009b\u202e");
  expect(await bob.hear()).toBe('Ada says, "�[2J�a b��"');
  expect((await join("\u001b[31m")).greeting).toMatch(/Pick a free name/);
});

test("a long line is refused whole, and the next one works", async () => {
  expect(await ada.type(`say ${"x".repeat(300_000)}`)).toMatch(/too long/);
  expect(await ada.type(`say ${"x".repeat(1021)}`)).toMatch(/too long/);
  expect(await ada.type(`say ${"x".repeat(1020)}`)).toMatch(/^You say/);
  expect(await ada.type("dance")).toMatch(/^Huh/);
});

test("a name cannot be taken twice", async () => {
  expect((await join("ADA")).greeting).toMatch(/Pick a free name/);
  expect(await bob.type("who")).toBe("Ada, Bob");
});
