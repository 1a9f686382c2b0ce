// Talks to a playground as its page does.
import { request } from "node:http";
import { createInterface } from "node:readline";
import { until } from "../../support/redis.js";

/** A header that is `undefined` is left out. */
export function ask(url, path, body?, headers = {}) {
  const all = Object.entries({ origin: url, "content-type": "application/json", ...headers });
  const options = {
    method: body === undefined ? "GET" : "POST",
    headers: Object.fromEntries(all.filter(([, value]) => value)),
    agent: false,
  };
  return new Promise<any>((resolve, reject) =>
    request(url + path, options, resolve)
      .on("error", reject)
      .end(typeof body === "string" ? body : JSON.stringify(body)),
  );
}

export const textOf = async (response) => Buffer.concat(await response.toArray()).toString();

export async function connect(url, onMessage = (_) => {}) {
  const seen = { setup: undefined as any, messages: new Map<number, any>() };
  const stream = await ask(url, "/api/updates", {});
  createInterface(stream)
    .on("error", () => undefined)
    .on("line", (line) => {
      const { setup = seen.setup, messages = [] } = JSON.parse(line);
      seen.setup = setup;
      for (const message of messages) seen.messages.set(message.id, message);
      messages.forEach(onMessage);
    });
  await until(() => seen.setup);

  async function call(name, body) {
    const response = await ask(url, `/api/${name}`, body);
    const text = await textOf(response);
    if (response.statusCode !== 200) throw new Error(`${response.statusCode} ${text}`);
    return JSON.parse(text);
  }
  const origin = { user: seen.setup.users[0].id, channel: seen.setup.channels[0].id };
  /** Resolves to the line and what its run sent, once that has ended or waits. */
  async function say(text, other = {}) {
    const { run } = await call("send", { ...origin, text, ...other });
    await until(() => (seen.messages.get(run)?.state ?? "running") !== "running");
    return [...seen.messages.values()].filter((each) => each.run === run);
  }
  const setUser = (changes) => call("user", { ...seen.setup.users[0], ...changes });
  return { seen, call, say, setUser, origin };
}
