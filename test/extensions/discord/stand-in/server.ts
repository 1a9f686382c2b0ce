// A stand-in for Discord on loopback: its REST API and its gateway.
import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { WebSocketServer } from "ws";
import { createApi } from "./api.js";
import { Refusal } from "./rules.js";
import { channels, guild, guildId, memberOf, message, newId, permissionsOf, users } from "./world.js";

async function readBody(request) {
  const raw = await buffer(request);
  const type = request.headers["content-type"] ?? "";
  if (!type.startsWith("multipart/")) return raw.length ? JSON.parse(raw.toString()) : {};
  const form: any = await new Response(raw, { headers: { "content-type": type } }).formData();
  const files = [];
  for (const [, file] of form)
    if (typeof file !== "string") files.push({ name: file.name, text: await file.text() });
  return { ...JSON.parse(form.get("payload_json")), files };
}

export async function startStandIn() {
  const { state, answer } = createApi();
  const requests = [];
  const refused = [];
  const interceptors = [];
  const events = [];
  const sessions = [];
  let socket;
  // The clock stands still while a busy machine stalls this process, so that only the bot can be late.
  const ticking = setInterval(() => (state.clock.now += 100), 100);

  const http = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, "http://127.0.0.1");
    const route = `${request.method} ${decodeURIComponent(pathname).replace("/v10", "")}`;
    const send = (status, body, headers = {}) =>
      response
        .writeHead(status, { "content-type": "application/json", ...headers })
        .end(JSON.stringify(body ?? {}));
    const limit = { total: 1000, remaining: 1000, reset_after: 1000, max_concurrency: 1 };
    if (route === "GET /gateway/bot") return send(200, { url, shards: 1, session_start_limit: limit });
    try {
      const body = await readBody(request);
      requests.push(route);
      const index = interceptors.findIndex(({ pattern }) => pattern.test(route));
      const instead = index >= 0 && (await interceptors.splice(index, 1)[0].handle());
      if (instead) send(instead.status, instead.body, instead.headers);
      else send(200, answer(route, body, searchParams));
    } catch (error) {
      refused.push(`${route}: ${error.message}`);
      const { status, code, message, errors } =
        error instanceof Refusal ? error : new Refusal(400, 0, error.stack);
      send(status, { code, message, errors });
    }
  });
  await once(http.listen(0, "127.0.0.1"), "listening");
  const host = `127.0.0.1:${(http.address() as any).port}`;
  const url = `ws://${host}`;

  function dispatch(t, d) {
    events.push({ op: 0, t, d, s: events.length + 1 });
    socket?.send(JSON.stringify(events.at(-1)));
  }

  const gateway = new WebSocketServer({ server: http }).on("connection", (connection) => {
    const send = (packet) => connection.send(JSON.stringify(packet));
    send({ op: 10, d: { heartbeat_interval: 45_000 } });
    connection.on("message", (raw) => {
      const { op, d } = JSON.parse(String(raw));
      if (op === 1) send({ op: 11 });
      if (op !== 2 && op !== 6) return;
      socket = connection;
      sessions.push(op === 2 ? "identify" : "resume");
      if (op === 6) {
        events.slice(d.seq).forEach(send);
        return dispatch("RESUMED", {});
      }
      const guilds = [{ id: guildId, unavailable: true }];
      dispatch("READY", {
        user: users.bot,
        guilds,
        session_id: "s",
        resume_gateway_url: url,
        application: { id: users.bot.id, flags: 0 },
      });
      dispatch("GUILD_CREATE", guild);
    });
  });

  return {
    ...state,
    api: `http://${host}`,
    requests,
    /** The requests that broke one of Discord's rules. */
    refused,
    sessions,
    /** Calls `handle` before the next matching request. What it returns is the response; nothing lets it through. */
    intercept: (pattern, handle) => void interceptors.push({ pattern, handle }),

    /** A user writes a message. */
    write(content, { from = users.ada, channel = channels.general, ...fields }: any = {}) {
      const place = channel.guild_id
        ? { guild_id: channel.guild_id, member: memberOf(from.id) }
        : { channel_type: 1 };
      const written = message({ content, author: from, channel_id: channel.id, ...place, ...fields });
      state.written.set(written.id, written);
      dispatch("MESSAGE_CREATE", written);
      return written;
    },

    /** A user starts an interaction. Gives the record that fills as the bot answers. */
    interact(
      type,
      data,
      {
        from = users.ada,
        channel = channels.general,
        onMessage = type === 3,
        sourceFlags = 0,
        focusedType,
        ...fields
      }: any = {},
    ) {
      const id = newId();
      const token = `token${id}`;
      const source = onMessage
        ? message({ content: "Pick one.", flags: sourceFlags, channel_id: channel.id })
        : undefined;
      const call: any = { id, type, source, focusedType, sentAt: state.clock.now, acks: [], messages: [] };
      state.interactions.set(token, call);
      const who = channel.guild_id
        ? {
            guild_id: channel.guild_id,
            member: { ...memberOf(from.id), permissions: permissionsOf(from.id) },
          }
        : { user: from };
      dispatch("INTERACTION_CREATE", {
        ...{ id, token, type, data, application_id: users.bot.id, locale: "en-GB", message: source },
        ...{ channel: { id: channel.id, type: channel.type }, app_permissions: permissionsOf(users.bot.id) },
        ...{ entitlements: [], authorizing_integration_owners: {}, ...who, ...fields },
      });
      return call;
    },

    /** Cuts the connection. Events are kept until the client resumes. */
    disconnect() {
      socket.close(4000);
      socket = undefined;
    },

    async close() {
      clearInterval(ticking);
      for (const connection of gateway.clients) connection.terminate();
      gateway.close();
      http.closeAllConnections();
      await once(http.close(), "close");
    },
  };
}
