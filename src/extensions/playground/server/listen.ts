import { once } from "node:events";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";

/** The same on every start where it is free, so that an open page finds the server again. */
const DEFAULT_PORT = 4680;
const NEIGHBOURS = 10;

/** Listens on loopback, and gives the address. Without a `port`, one that is in use is passed over. */
export async function listen(server: Server, port: number | undefined): Promise<string> {
  const usual = Array.from({ length: NEIGHBOURS }, (_, index) => DEFAULT_PORT + index);
  let cause: NodeJS.ErrnoException | undefined;
  for (const each of port === undefined ? [...usual, 0] : [port]) {
    try {
      await once(server.listen(each, "127.0.0.1"), "listening");
      return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    } catch (error) {
      cause = error as NodeJS.ErrnoException;
      if (cause.code !== "EADDRINUSE" && cause.code !== "EACCES") throw error;
    }
  }
  const fault = cause?.code === "EACCES" ? "is not open to this user" : "is in use";
  const fix = "Give another, or none to have a free one chosen.";
  throw new Error(`startPlayground(): port ${port} ${fault}. ${fix}`, { cause });
}
