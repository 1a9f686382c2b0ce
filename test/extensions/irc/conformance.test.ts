import { connectIrc } from "pipecmd/irc";
import { adapterChecks } from "pipecmd/testing";
import { features } from "./features.js";
import { describeWithNgircd, roundTrip } from "./ngircd.js";

describeWithNgircd("on ngircd", (ngircd) => {
  async function start() {
    const [bot, ada, bob] = await Promise.all(["bot", "ada", "bob"].map((nick) => ngircd.user(nick)));
    const seen = [];
    const note = (pings) => (event) =>
      event.nick === "bot" && seen.push({ type: "post", id: `${seen.length}`, text: event.message, pings });
    ada.on("privmsg", note(false)).on("action", note(true)).on("ctcp request", note(true));
    return {
      channelId: "#main",
      connect: (pipeline, options) => connectIrc(bot, pipeline, { ...options, pace: [] }),
      say(text, user) {
        const client = { bot, ada, bob }[user];
        // ngircd echoes nothing in a channel, but it delivers what the bot writes to itself.
        client.say(user === "bot" ? "bot" : "#main", text);
        return roundTrip(client);
      },
      seen: () => seen,
      stop() {
        expect(bot.connected).toBe(true);
        expect(ada.lines.filter((line) => line.includes("[CUT]"))).toEqual([]);
      },
    };
  }

  for (const { name, skip, run } of adapterChecks({
    features: { ...features, closeTimeout: true, shares: true },
    markup: ":x PRIVMSG #main :/me",
    start,
  }))
    if (!skip) test(name, run, 60_000);
});
