import { compare, showRate, showRatio, table, verdict } from "../measure.js";

const rows = [
  ["10 sync stages", "koa-compose, `await next()`", "chain", "sync", "koaAwait", 2, 4],
  ["10 sync stages", "grammY Composer", "chain", "sync", "grammy", 3, 5],
  ["10 sync stages", "koa-compose, `return next()`", "chain", "sync", "koaReturn", 0.6, 1],
  ["10 async stages", "koa-compose, `await next()`", "chain", "async", "koaAwait", 1, 1.5],
  ["Six stages, with a flag", "koa-compose and lexure", "command", "pipecmd", "koaLexure", 2.5, 5],
  ["Six stages, no flag", "brigadier-ts", "command", "pipecmdPlain", "brigadierPlain", 1.5, 3],
  ["Six stages, with a flag", "ruby `match`", "command", "pipecmd", "ruby", 0.8, 1.5],
  ["A line that is no command", "koa-compose", "chatter", "pipecmd", "koa", 1, 2],
  ["Six stages, with a flag", "a function written for it", "command", "pipecmd", "byHand"],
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
