// Two things are known only from the gateway's packet, which comes right before discord.js emits its event.
import { GatewayDispatchEvents, type APIInteraction, type Client } from "discord.js";
import { createRedeliveryFilter } from "../adapter/index.js";
import type { ChannelTraits } from "./guards/permissions.js";

const EVENTS = [GatewayDispatchEvents.MessageCreate, GatewayDispatchEvents.InteractionCreate];

/** What the packet of the event that is being emitted said. */
export interface PacketWatcher {
  /**
   * Whether Discord has sent this event before. discord.js drops a repeated message only while it has the first in its
   * cache, and never a repeated interaction. An event that a program emits again on purpose has no packet, and passes.
   */
  isRepeat(event: { id: string }): boolean;
  /**
   * The kind of channel that an interaction came from, which the permission rules depend on. discord.js forgets it
   * unless the channel is cached, which an old thread or a server without the bot is not.
   */
  channelOf(interaction: { id: string }): ChannelTraits | undefined;
  stop(): void;
}

export function watchPackets(client: Client): PacketWatcher {
  const isRedelivery = createRedeliveryFilter();
  let latest: Pick<APIInteraction, "id" | "channel"> | undefined;
  let repeated: string | undefined;

  function onPacket(packet: NonNullable<typeof latest>): void {
    const { id } = (latest = packet);
    if (!isRedelivery(id)) return;
    repeated = id;
    // If discord.js drops it, no event follows.
    queueMicrotask(() => repeated === id && (repeated = undefined));
  }
  // A client that a test has made by hand may have no gateway.
  for (const name of EVENTS) client.ws?.on(name, onPacket);

  return {
    isRepeat: ({ id }) => repeated !== undefined && id === repeated,
    channelOf({ id }) {
      const channel = latest?.id === id ? latest.channel : undefined;
      if (!channel) return undefined;
      return { type: channel.type, locked: "thread_metadata" in channel && channel.thread_metadata?.locked };
    },
    stop: () => EVENTS.forEach((name) => client.ws?.off(name, onPacket)),
  };
}
