import type { ChatUser } from "@twurple/chat";
import { accessCheck, formatMessage, type AccessCheck, type ChatContext } from "../../index.js";
import type { TwitchContext } from "./context.js";
import { messages } from "./messages.js";

/** It takes any chat context, so that a registry shared between platforms can use it. */
function roleCheck(
  code: keyof typeof messages,
  holds: (user: ChatUser) => boolean,
): AccessCheck<ChatContext> {
  return accessCheck((ctx) => {
    const user = ctx.platform === "twitch" ? (ctx as Partial<TwitchContext>).message?.userInfo : undefined;
    if (user && holds(user)) return true;
    const refusal = ctx.platform === "twitch" ? code : "twitchOnly";
    return { pass: false, code: refusal, message: formatMessage(refusal, {}, ctx.catalogue, messages) };
  });
}

const moderates = (user: ChatUser): boolean => user.isBroadcaster || user.isMod;

/** A check that passes for the owner of the channel. */
export function broadcasterOnly(): AccessCheck<ChatContext> {
  return roleCheck("twitchBroadcasterOnly", (user) => user.isBroadcaster);
}

/** A check that passes for the channel's moderators and its broadcaster. */
export function moderatorOnly(): AccessCheck<ChatContext> {
  return roleCheck("twitchModeratorOnly", moderates);
}

/** A check that passes for the channel's VIPs, moderators and broadcaster. */
export function vipOnly(): AccessCheck<ChatContext> {
  // Twurple's `isVip` reads the tag alone, and not the badge.
  return roleCheck("twitchVipOnly", (user) => user.isVip || user.badges.has("vip") || moderates(user));
}

/** A check that passes for the channel's subscribers, moderators and broadcaster. */
export function subscriberOnly(): AccessCheck<ChatContext> {
  return roleCheck("twitchSubscriberOnly", (user) => user.isSubscriber || moderates(user));
}
