import type { Player } from "../context.js";

export default {
  name: "balance",
  aliases: ["bal"],
  desc: "Counts your coins.",
  run: (player: Player) => player.reply(`You have ${player.coins} coins.`),
};
