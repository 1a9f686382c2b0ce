function encodingOf([first, second, third, fourth]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) return third === 0 && fourth === 0 ? "utf-32" : "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  // Without a byte-order mark, UTF-16 shows by the zero half of its first ASCII character.
  if (first === 0) return second === 0 ? "utf-32" : second === undefined ? "utf-8" : "utf-16be";
  if (second === 0) return third === 0 && fourth === 0 ? "utf-32" : "utf-16le";
  return "utf-8";
}

/**
 * Reads bytes as the text that an editor saved: UTF-8 or UTF-16, with or without a byte-order mark, and with
 * CRLF turned into LF. Anything else throws an error that names the line; no code page is guessed.
 */
export function decodeText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  if (encoding === "utf-32") throw new Error("it is UTF-32 or not text at all; save it as UTF-8");
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replaceAll("\r\n", "\n");
  } catch (cause) {
    const lenient = new TextDecoder(encoding).decode(bytes);
    const line = lenient.slice(0, lenient.indexOf("\ufffd")).split("\n").length;
    throw new Error(`line ${line} is not valid ${encoding.toUpperCase()}; save it as UTF-8`, { cause });
  }
}
