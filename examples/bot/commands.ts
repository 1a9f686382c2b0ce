// The example bot's commands. Nothing here knows which platform it runs on.
import { setTimeout as sleep } from "node:timers/promises";
import { arg, CommandError, createRegistry, helpCommand, type ChatContext } from "pipecmd";

/** The terminal's user, and whoever OWNER_ID names on another platform. */
export const isOwner = (ctx: ChatContext): boolean =>
  ctx.platform === "repl" || ctx.user.id === process.env.OWNER_ID;

const MAX_NOTES = 20;
const notes: string[] = [];

export const commands = createRegistry<ChatContext>();

commands.add({
  name: "add",
  description: "Adds two numbers.",
  args: "<a:number> <b:number>",
  run: (ctx, { a, b }) => `${a + b}`,
});

commands.add({
  name: "say",
  aliases: ["echo"],
  description: "Repeats what you write.",
  args: "<text>...",
  flags: { loud: arg.boolean().alias("l").describe("In capitals.") },
  run: (ctx, { text, loud }) => (loud ? text.toUpperCase() : text),
});

commands.add({
  name: "roll",
  description: "Rolls a die, three times in ten seconds at most.",
  args: { sides: arg.integer({ min: 2, max: 1000 }).default(6) },
  cooldown: { uses: 3, per: 10_000 },
  run: (ctx, { sides }) => `You rolled ${1 + Math.floor(Math.random() * sides)}.`,
});

commands.add({
  name: "note",
  description: "Keeps notes until the bot stops.",
  subcommands: {
    add: {
      description: "Adds a note.",
      args: { text: arg.string({ max: 200 }).rest() },
      run(ctx, { text }) {
        if (notes.length >= MAX_NOTES) {
          throw new CommandError(`There are already ${MAX_NOTES} notes.`, { suggest: "Clear them first." });
        }
        return `Saved as note ${notes.push(text)}.`;
      },
    },
    list: {
      description: "Lists the notes.",
      run: () => notes.map((note, index) => `${index + 1}. ${note}`).join("\n") || "No notes yet.",
    },
    clear: {
      description: "Removes all notes.",
      permissions: ["notes.clear"],
      run: () => `Notes removed: ${notes.splice(0).length}.`,
    },
  },
});

commands.add({
  name: "ban",
  description: "Pretends to ban someone.",
  args: { member: arg.string(), reason: arg.string().rest().optional() },
  flags: { days: arg.integer({ min: 1 }).default(7).describe("For how long.") },
  checks: [
    (ctx) => isOwner(ctx) || { pass: false, message: "Owners only." },
    (ctx, { member }) => member !== ctx.user.name || { pass: false, message: "You cannot ban yourself." },
  ],
  run: (ctx, { member, days, reason }) => `Banned ${member} for ${days} days${reason ? `: ${reason}` : "."}`,
});

commands.add({
  name: "wait",
  description: "Waits; the bot gives up after five seconds.",
  args: "<time:duration>",
  concurrency: { max: 1 },
  async run(ctx, { time }, { signal }) {
    await sleep(Math.min(time, 60_000), undefined, { signal });
    return "Done waiting.";
  },
});

commands.add(helpCommand(commands));
