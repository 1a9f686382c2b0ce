/** The UTF-16 units of one piped line. A longer line is skipped, so that endless input cannot fill the memory. */
const MAX_LINE = 1_048_576;

async function* decode(input: AsyncIterable<Uint8Array | string>): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for await (const chunk of input) {
    if (typeof chunk === "string") yield chunk;
    else {
      // Windows editors and PowerShell write UTF-16, which shows in the first two bytes.
      const little = chunk[0] === 0xff || chunk[1] === 0;
      const big = chunk[0] === 0xfe || chunk[0] === 0;
      decoder ??= new TextDecoder(little ? "utf-16le" : big ? "utf-16be" : "utf-8");
      yield decoder.decode(chunk, { stream: true });
    }
  }
  yield `${decoder?.decode() ?? ""}\n`;
}

/** The fault is in the input, so a stack trace would only bury the message. */
function skipped(number: number, cause: string): Error {
  const error = new Error(`Line ${number} was skipped: ${cause}.`);
  return Object.assign(error, { stack: String(error) });
}

/** The lines of a stream, read only as fast as they are taken. A line that cannot be used is an Error. */
export async function* pipedLines(input: AsyncIterable<Uint8Array | string>): AsyncGenerator<string | Error> {
  let line = "";
  let number = 1;
  let afterReturn = false;
  for await (const text of decode(input)) {
    const pieces = (afterReturn ? text.replace(/^\n/, "") : text).split(/\r\n|[\r\n]/);
    afterReturn = text.endsWith("\r");
    for (const [index, piece] of pieces.entries()) {
      if (line.length <= MAX_LINE) line += piece;
      if (index === pieces.length - 1) break;
      if (line.length > MAX_LINE) yield skipped(number, `it is over ${MAX_LINE} characters`);
      else if (line.includes("\ufffd"))
        yield skipped(number, "it is not valid UTF-8 or UTF-16, or has U+FFFD in it");
      else yield line;
      line = "";
      number++;
    }
  }
}
