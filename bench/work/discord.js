// A whole bot under a real discord.js client that never logs in: from its messageCreate event to the command's body.
// Both sides get the same five commands, each with a member-permission check and a cooldown.
import { Client, GatewayIntentBits, PermissionFlagsBits } from "discord.js";
import * as pipecmd from "../../dist/index.js";
import { connectDiscord, memberPermissions } from "../../dist/extensions/discord/index.js";

const LINES = [
  "!ping",
  "!add 2 3",
  '!ban alice 7 "being rude" --silent',
  "!say hello there world",
  "!roll 20",
];
const ANSWERS = ["pong", "5", "alice/7/being rude/true", "hello there world", "d20"];
const CHAT = [
  "did anyone see the match last night?",
  "lol",
  "I'll be there at 8",
  "same here",
  "good night!",
];
export const expected = (side) => (side.endsWith("Chat") ? "no command ran" : "each line was answered");

const [GUILD, CHANNEL, MODERATORS, BOT, MEMBER] = [1, 2, 3, 4, 5].map((n) => `10000000000000000${n}`);
const USES = 1e9;
const PER = 60_000;
const { Guilds, GuildMessages, MessageContent } = GatewayIntentBits;
// Nothing is sent; should that change, it goes to a closed port of this machine.
const OPTIONS = { intents: [Guilds, GuildMessages, MessageContent], rest: { api: "http://127.0.0.1:9" } };

/** Fills the caches as the gateway would, and gives a message for each line. */
function messagesFor(client, lines) {
  const { ViewChannel, SendMessages, BanMembers } = PermissionFlagsBits;
  const author = { id: MEMBER, username: "ada", discriminator: "0" };
  const bot = { id: BOT, username: "bot", discriminator: "0", bot: true };
  client.user = client.users._add(bot);
  const guild = client.guilds._add({
    id: GUILD,
    owner_id: "100000000000000009",
    features: [],
    roles: [
      { id: GUILD, name: "@everyone", permissions: String(ViewChannel | SendMessages) },
      { id: MODERATORS, name: "moderators", permissions: String(BanMembers) },
    ],
    channels: [{ id: CHANNEL, type: 0, name: "general", permission_overwrites: [] }],
    members: [
      { user: bot, roles: [], joined_at: "2020-01-01T00:00:00Z" },
      { user: author, roles: [MODERATORS], joined_at: "2020-01-01T00:00:00Z" },
    ],
  });
  const { messages } = guild.channels.cache.get(CHANNEL);
  return lines.map((content, index) =>
    messages._add({
      id: `20000000000000000${index}`,
      type: 0,
      channel_id: CHANNEL,
      guild_id: GUILD,
      author,
      content,
    }),
  );
}

let reach;
/** What each command's body does. */
const reached = (answer) => void reach(answer);

// Sapphire's cooldowns would keep the process alive until their window ends.
const closer = (client) => () => client.destroy().then(() => process.exit());

/** A call emits the next command, and ends when its body is reached. */
function commandSide(client) {
  const messages = messagesFor(client, LINES);
  let index = -1;
  return {
    call: () =>
      new Promise((resolve) => {
        reach = resolve;
        client.emit("messageCreate", messages[(index = (index + 1) % messages.length)]);
      }),
    answer: (answer) => answer === ANSWERS[index] && "each line was answered",
    close: closer(client),
  };
}

/** A call emits the next line of chat, and ends when `dealtWith()` says that the bot has finished with it. */
async function chatSide(client, dealtWith) {
  const [command, ...messages] = messagesFor(client, [LINES[0], ...CHAT]);
  // A bot that does not listen at all would ignore chat very quickly.
  await new Promise((resolve) => ((reach = resolve), client.emit("messageCreate", command)));
  let [index, hasRun] = [-1, false];
  reach = () => (hasRun = true);
  return {
    call: () =>
      dealtWith(() => client.emit("messageCreate", messages[(index = (index + 1) % messages.length)])),
    answer: () => !hasRun && "no command ran",
    close: closer(client),
  };
}

/** Stands for a transaction: it provides `db` around the command, and waits for the result. */
const db = {};
const transaction = pipecmd.createPipeline().wrap(async (ctx, next) => await next({ db }));

/** The ready-made pipeline. `use` is that of every command. */
function viaPipecmd(use, watch = (bot) => bot) {
  const { arg, createCommandPipeline, createRegistry } = pipecmd;
  const guards = { checks: [memberPermissions("BanMembers")], cooldown: { uses: USES, per: PER }, use };
  const commands = createRegistry().add(
    { name: "ping", ...guards, run: () => reached("pong") },
    { name: "add", ...guards, args: "<a:number> <b:number>", run: (ctx, { a, b }) => reached(`${a + b}`) },
    {
      name: "ban",
      ...guards,
      args: "<member> <days:int> <reason>",
      flags: { silent: arg.boolean() },
      run: (ctx, { member, days, reason, silent }) => reached(`${member}/${days}/${reason}/${silent}`),
    },
    { name: "say", ...guards, args: "<text>...", run: (ctx, { text }) => reached(text) },
    { name: "roll", ...guards, args: "[sides:int]", run: (ctx, { sides = 6 }) => reached(`d${sides}`) },
  );
  const client = new Client(OPTIONS);
  connectDiscord(client, watch(createCommandPipeline(commands)), { commands });
  return client;
}

async function viaSapphire() {
  const { Command, container, SapphireClient } = await import("@sapphire/framework");
  const client = new SapphireClient({
    ...OPTIONS,
    defaultPrefix: "!",
    loadMessageCommandListeners: true,
    baseUserDirectory: null,
  });
  const bodies = {
    ping: () => reached("pong"),
    add: async (args) => reached(`${(await args.pick("number")) + (await args.pick("number"))}`),
    async ban(args) {
      const [member, days] = [await args.pick("string"), await args.pick("integer")];
      reached(`${member}/${days}/${await args.pick("string")}/${args.getFlags("silent")}`);
    },
    say: async (args) => reached(await args.rest("string")),
    roll: async (args) => reached(`d${await args.pick("integer").catch(() => 6)}`),
  };
  const guards = { requiredUserPermissions: ["BanMembers"], cooldownLimit: USES, cooldownDelay: PER };
  for (const [name, body] of Object.entries(bodies)) {
    class Piece extends Command {
      constructor(context) {
        super(context, { ...guards, name, flags: name === "ban" ? ["silent"] : [] });
      }
      messageRun(message, args) {
        return body(args);
      }
    }
    await container.stores.loadPiece({ store: "commands", name, piece: Piece });
  }
  // What its login() does before it connects.
  await Promise.all([...client.stores.values()].map((store) => store.loadAll()));
  client.id = BOT;
  return client;
}

export const sides = {
  pipecmd: () => commandSide(viaPipecmd(transaction)),
  withoutUse: () => commandSide(viaPipecmd(undefined)),
  sapphire: async () => commandSide(await viaSapphire()),
  pipecmdChat() {
    let run;
    const watch = (bot) => ({ execute: (ctx, options) => (run = bot.execute(ctx, options)) });
    return chatSide(viaPipecmd(transaction, watch), (emit) => (emit(), run));
  },
  async sapphireChat() {
    const client = await viaSapphire();
    let finish;
    client.on("nonPrefixedMessage", () => finish());
    return chatSide(client, (emit) => new Promise((resolve) => ((finish = resolve), emit())));
  },
};
