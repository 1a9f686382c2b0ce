import { compare, showRate, showRatio, table, verdict } from "../measure.js";

// The work, the peer, the file in work/, its two sides, and for some the least ratio that passes and the one aimed at.
const rows = [
  ["The ready-made pipeline under discord.js", "Sapphire", "discord", "pipecmd", "sapphire", 5, 10],
  ["The same, without the `use`", "Sapphire", "discord", "withoutUse", "sapphire"],
  ["The same bot, on a line that is no command", "Sapphire", "discord", "pipecmdChat", "sapphireChat", 1, 3],
  ["A one-command CLI, as a process", "commander", "cli", "pipecmd", "commander", 0.9, 1],
  ["Six stages, with a flag", "koa-compose and lexure", "command", "pipecmd", "koaLexure", 2, 5],
  ["Six stages, no flag", "brigadier-ts", "command", "pipecmdPlain", "brigadierPlain"],
  ["Six stages, with a flag", "ruby `match`", "command", "pipecmd", "ruby"],
  ["Six stages, with a flag", "a function written for it", "command", "pipecmd", "byHand"],
  ["10 sync stages", "koa-compose, `await next()`", "chain", "sync", "koaAwait", 1.5, 4],
  ["10 sync stages", "koa-compose, `return next()`", "chain", "sync", "koaReturn"],
  ["10 sync stages", "grammY Composer", "chain", "sync", "grammy"],
  ["10 async stages", "koa-compose, `await next()`", "chain", "async", "koaAwait"],
  ["Six stages and `Replier`, on no command", "koa-compose", "chatter", "pipecmd", "koa"],
];

const lines = [];
for (const [title, peer, work, us, them, minimum, aim] of rows) {
  const [ours, theirs, ratio] = await compare(work, [us, them]);
  const targets = minimum
    ? [`${minimum}: ${verdict(ratio.median >= minimum)}`, `${aim}: ${ratio.median >= aim ? "met" : "missed"}`]
    : ["", ""];
  lines.push([title, peer, showRate(ours), showRate(theirs), showRatio(ratio), ...targets]);
}
table("Beside peers", ["Work", "Peer", "pipecmd, runs/s", "Peer, runs/s", "Ratio", "Minimum", "Aim"], lines);
