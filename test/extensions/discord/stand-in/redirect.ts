// Loaded before an example, to point each Client that it makes at the stand-in.
import assert from "node:assert";
import { Client, DefaultRestOptions } from "discord.js";

const api = process.env.STAND_IN_API;
assert.match(api, /^http:\/\/127\.0\.0\.1:/);
Object.assign(DefaultRestOptions, { api });

// The example must not start if discord.js would still go to its own host.
const probe = new Client({ intents: [] });
assert.equal(probe.rest.options.api, api);
await probe.destroy();
