// The adapter: lines from TCP sockets become runs of the game.
import { once } from "node:events";
import { createServer, type AddressInfo, type Socket } from "node:net";
import { createDispatcher, printable } from "pipecmd";
import { game, type Player } from "./world.js";

const MAX_LINE = 1024;
const MAX_PLAYERS = 64;
/** The bytes that may wait for a client that does not read, before it is dropped. */
const MAX_BACKLOG = 1 << 20;

/** The lines of a socket; `undefined` stands for one that was too long, and was not kept. */
async function* lines(socket: Socket): AsyncGenerator<string | undefined> {
  let line = "";
  for await (const chunk of socket.setEncoding("utf8")) {
    for (const piece of (chunk as string).split(/(?<=\n)/)) {
      if (line.length <= MAX_LINE + 1) line += piece;
      if (!piece.endsWith("\n")) continue;
      line = line.replace(/\r?\n$/, "");
      yield line.length > MAX_LINE ? undefined : line;
      line = "";
    }
  }
}

/** Listens on loopback. The first player to join is the wizard. */
export async function startMush(port: number): Promise<{ port: number; close(): Promise<void> }> {
  const dispatcher = createDispatcher(game);
  const players = new Map<string, Player>();
  const sockets = new Set<Socket>();
  let wizardChosen = false;

  async function serve(socket: Socket): Promise<void> {
    const send = (text: string): void => {
      if (socket.writableLength > MAX_BACKLOG) socket.destroy();
      else if (socket.writable) socket.write(`${printable(text).replaceAll("\n", "\r\n")}\r\n`);
    };
    const join = (name: string): Player | undefined => {
      if (!/^\w{1,16}$/.test(name) || players.has(name.toLowerCase())) {
        send("Pick a free name of 1 to 16 letters or digits.");
        return undefined;
      }
      const flags = new Set(wizardChosen ? [] : ["wizard"]);
      const joined = { name, flags, send, disconnect: () => socket.destroySoon() };
      wizardChosen = true;
      players.set(name.toLowerCase(), joined);
      send(`Welcome, ${name}.`);
      return joined;
    };

    let player: Player | undefined;
    send("What is your name?");
    try {
      for await (const line of lines(socket)) {
        if (!socket.writable) break;
        if (line === undefined) send(`That line is too long: the limit is ${MAX_LINE} characters.`);
        else if (!player) player = join(line.trim());
        else {
          const user = { id: player.name, name: player.name };
          const input = printable(line, { singleLine: true });
          await dispatcher.dispatch({
            input,
            platform: "mush",
            user,
            channel: { id: "hall" },
            reply: send,
            player,
            players,
          });
        }
      }
    } catch {
      // A connection that breaks is a player who left.
    }
    if (player) players.delete(player.name.toLowerCase());
    sockets.delete(socket);
  }

  const server = createServer((socket) => {
    sockets.add(socket);
    dispatcher.track(serve(socket));
  });
  server.maxConnections = MAX_PLAYERS;
  await once(server.listen(port, "127.0.0.1"), "listening");
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
      return dispatcher.drain();
    },
  };
}
