// A real ngircd for one test file, on a free loopback port, and irc-framework clients that talk to it.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Client } from "irc-framework";

const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/usr/local/sbin` };
const installed = !spawnSync("ngircd", ["--version"], { env }).error;
const HOW = "Install it with `apt-get install ngircd` or `brew install ngircd`.";

/** It looks nothing up, reads no other file, and does not slow its clients down. */
const configuration = (port, folder) => `
[Global]
Name = irc.test
Info = Test
Listen = 127.0.0.1
Ports = ${port}
MotdPhrase = Test
[Limits]
MaxConnectionsIP = 0
MaxNickLength = 30
MaxPenaltyTime = 0
[Options]
DNS = no
Ident = no
PAM = no
IncludeDir = ${folder}
`;

/** Polls until `condition` gives something truthy. The limit is only there to name what never happened. */
export async function until(condition) {
  for (const giveUpAt = Date.now() + 30_000; Date.now() < giveUpAt;) {
    const value = condition();
    if (value) return value;
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
  throw new Error(`This never came true: ${condition}`);
}

export const next = (client, event) => new Promise<any>((resolve) => client.once(event, resolve));

/** Resolves once the server has dealt with all that the client has written, and the client with all before that. */
export function roundTrip(client) {
  const token = `trip${Math.random()}`;
  client.ping(token);
  return new Promise<void>((resolve) => client.on("pong", ({ message }) => message === token && resolve()));
}

/** A client that has logged in. `heard` has the messages that it got, and `lines` all that the server wrote to it. */
export async function logIn(port, nick, options = {}) {
  const client = Object.assign(new Client(), { heard: [], lines: [] });
  client.on("privmsg", (event) => client.heard.push(event));
  client.on("raw", ({ line, from_server }) => from_server && client.lines.push(line));
  client.connect({ host: "127.0.0.1", port, nick, username: nick, auto_reconnect: false, ...options });
  await next(client, "registered");
  return client;
}

export async function quit(client) {
  if (!client.connected) return client.quit();
  // The server closes the socket once the nick is free.
  client.raw("QUIT");
  await next(client, "socket close");
  client.quit();
}

function useNgircd() {
  let folder, server, closed;
  const clients = [];
  const ngircd = {
    port: 0,
    /** A client in #main, which quits after the test. */
    async user(nick, options = {}) {
      const client = await logIn(ngircd.port, nick, options);
      clients.push(client);
      client.join("#main");
      await roundTrip(client);
      return client;
    },
  };

  async function start() {
    const probe = createServer().listen(0, "127.0.0.1");
    await once(probe, "listening");
    ngircd.port = (probe.address() as any).port;
    await once(probe.close(), "close");
    writeFileSync(join(folder, "settings"), configuration(ngircd.port, folder));
    server = spawn("ngircd", ["--nodaemon", "--passive", "--config", join(folder, "settings")], { env });
    closed = once(server, "close");
    let output = "";
    for (const stream of [server.stdout, server.stderr]) stream.on("data", (text) => (output += text));
    await until(() => output.includes("Now listening") || server.exitCode !== null);
    if (server.exitCode !== null) throw new Error(`ngircd did not start: ${output}`);
  }

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "ngircd-"));
    // Another process may take the port first.
    await start().catch(start);
  });
  afterEach(() => Promise.all(clients.splice(0).map(quit)));
  afterAll(async () => {
    server?.kill("SIGKILL");
    await closed;
    rmSync(folder, { recursive: true });
  });
  return ngircd;
}

/** A `describe` with a server. Without ngircd it is skipped aloud, or fails if REQUIRE_NGIRCD=1. */
export function describeWithNgircd(name, body: (ngircd: ReturnType<typeof useNgircd>) => void) {
  if (installed) return describe(name, () => body(useNgircd()));
  if (process.env.REQUIRE_NGIRCD === "1")
    return test(name, () => Promise.reject(new Error(`REQUIRE_NGIRCD=1, but there is no ngircd. ${HOW}`)));
  // Not console.warn, which Jest may hide for a file whose tests are all skipped.
  process.stderr.write(`Skipped the tests of "${name}": ngircd is not on PATH. ${HOW}\n`);
  describe.skip(name, () => body(useNgircd()));
}
