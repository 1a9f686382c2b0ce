import { isRecord } from "../../../shared/options.js";
import type { Host } from "../host/host.js";
import { InputError } from "../messages.js";
import { readText } from "./read.js";

const MAX_BYTES = 1_048_576;

/** The content of a config file. */
export type Config = Readonly<Record<string, unknown>>;

/** The parser gives no position for an unexpected token, so this finds the fewest lines that show it. */
function lineOfToken(text: string, complaint: string): number {
  const lines = text.split("\n");
  let low = 1;
  for (let high = lines.length; low < high;) {
    const middle = (low + high) >> 1;
    let shows = false;
    try {
      JSON.parse(`${lines.slice(0, middle).join("\n")}\n`);
    } catch (error) {
      shows = (error as Error).message.startsWith(complaint);
    }
    if (shows) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The parser's complaint with a line number, and without its quotation of the file, which may hold secrets. */
function syntaxReason({ message }: Error, text: string): string {
  const [token] = /^Unexpected token '.+?'/s.exec(message) ?? [];
  if (token) return `${token} on line ${lineOfToken(text, token)}`;
  const [, fault, position] = /^(.*) (?:in|after) JSON at position (\d+)/.exec(message) ?? [];
  if (fault) return `${fault} on line ${text.slice(0, Number(position)).split("\n").length}`;
  return message.startsWith("Unexpected end") ? message : "Unexpected text";
}

/** Reads the file. Only one that the user has `named` must exist. */
export async function loadConfig(
  host: Host,
  path: string,
  named: boolean,
  signal: AbortSignal,
): Promise<Config> {
  const file = host.openFile(path);
  let text: string | undefined;
  try {
    text = await readText(file, path, { maxBytes: MAX_BYTES, signal });
  } catch (error) {
    const { code } = ((error as Error).cause ?? {}) as NodeJS.ErrnoException;
    if (code !== "ENOENT" && code !== "ENOTDIR") throw error;
    if (named) throw new InputError("cliConfigMissing", { path });
  } finally {
    file.destroy();
  }
  if (!text?.trim()) return {};

  let config: unknown;
  try {
    config = JSON.parse(text);
  } catch (error) {
    throw new InputError("cliConfigSyntax", { path, reason: syntaxReason(error as Error, text) });
  }
  if (!isRecord(config)) throw new InputError("cliConfigShape", { path });
  return config;
}

/** The value under a key such as `pr.limit`, which may be written in one piece or as nested objects. */
export function configValue(config: Config, key: string): unknown {
  const own = (from: unknown, name: string): unknown =>
    isRecord(from) && Object.hasOwn(from, name) ? from[name] : undefined;
  return own(config, key) ?? key.split(".").reduce(own, config);
}
