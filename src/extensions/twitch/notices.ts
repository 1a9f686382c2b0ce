import type { ChatClient } from "@twurple/chat";

/** Twitch names its refusals of a message `msg_…`. Twurple has events for only some of them. */
const REFUSAL = /^(?:msg_\w+|no_permission|unrecognized_cmd)$/;

/** Calls back with the channel and the reason of each refusal. Twitch does not say which message it was. */
export function onRefusal(
  client: ChatClient,
  listener: (channel: string, reason: string) => void,
): { unbind(): void } {
  return client.irc.onNotice((target, _sender, _text, { tags }) => {
    const reason = tags.get("msg-id") ?? "";
    if (REFUSAL.test(reason)) listener(target.replace(/^#/, ""), reason);
  });
}
