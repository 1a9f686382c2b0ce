import type { App } from "@slack/bolt";
import type { OpenRequests } from "../../shared/open-requests.js";
import type { Client } from "./context.js";

type ClientOptions = App["webClientOptions"];

/**
 * The client that sends replies, with the app's options. Bolt's own would meet a 429 by pausing all of its requests,
 * whatever their channel. This one rejects, and the queue then pauses that channel alone. Each call names its token.
 */
export function createReplyClient(app: App, requests: OpenRequests): Client {
  // Five retries take half a minute, which is within the queue's deadline.
  const { fetch: send, retryConfig = { retries: 5 }, ...options } = app.webClientOptions;
  // Not imported, so that this entry loads no package.
  const WebClient = app.client.constructor as new (token: undefined, options: ClientOptions) => Client;
  return new WebClient(undefined, {
    ...options,
    rejectRateLimitedCalls: true,
    retryConfig: { ...retryConfig, unref: true },
    fetch: (url, init) =>
      requests.run((cut) => {
        const signal = init?.signal ? AbortSignal.any([init.signal, cut]) : cut;
        return (send ?? fetch)(url, { ...init, signal });
      }),
  });
}
