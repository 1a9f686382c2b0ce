import { AttachmentBuilder, isJSONEncodable } from "discord.js";
import { isPlain } from "../../../shared/values.js";

function copy(value: unknown, encode: boolean): unknown {
  const data = encode && isJSONEncodable(value) ? value.toJSON() : value;
  if (Array.isArray(data)) return data.map((item) => copy(item, encode));
  if (!isPlain(data) && !(data instanceof AttachmentBuilder)) return data;
  return Object.fromEntries(
    Object.entries(data).map(([key, field]) => [
      key,
      copy(field, encode || key === "embeds" || key === "components"),
    ]),
  );
}

/** A payload as it is now, builders included, since it is sent later. The contents of files are not copied. */
export function snapshot<Payload extends object>(payload: Payload): Payload {
  return copy({ ...payload }, false) as Payload;
}
