export { broadcasterOnly, moderatorOnly, subscriberOnly, vipOnly } from "./checks.js";
export { connectTwitch, type TwitchConnection, type TwitchOptions } from "./connect.js";
export type { TwitchContext } from "./context.js";
export { splitForTwitch } from "./split.js";
