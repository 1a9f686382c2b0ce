import { spawn } from "node:child_process";
import { once } from "node:events";
import { describeWithNgircd, until } from "../extensions/irc/ngircd.js";
import { root, runTs, tsx } from "../support/process.js";

const main = "examples/irc/main.ts";

describeWithNgircd("the IRC example", (ngircd) => {
  const settings = () => ({
    IRC_HOST: "127.0.0.1",
    IRC_PORT: String(ngircd.port),
    IRC_TLS: "false",
    IRC_NICK: "bot",
    IRC_CHANNELS: "#main, #other",
    OWNER_ID: "nick:ada!~ada@127.0.0.1",
  });

  test("runs the commands of the REPL bot, and ends on Ctrl-C", async () => {
    const ada = await ngircd.user("ada");
    const env = { ...process.env, ...tsx.env, ...settings() };
    const child = spawn(process.execPath, [...tsx.args, main], { cwd: root, env });
    const ended = once(child, "close");
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
    try {
      await until(() => output.includes("Joined #other"));
      for (const [index, line] of ["!add 2 3", "!ban bob"].entries()) {
        ada.say("#main", line);
        await until(() => ada.heard.length > index);
      }
      child.kill("SIGINT");
      expect(await ended).toEqual([0, null]);
    } finally {
      child.kill("SIGKILL");
    }
    expect(ada.heard.map(({ message }) => message)).toEqual(["5", "Banned bob for 7 days."]);
  });

  test("says so if its nick is taken", async () => {
    await ngircd.user("bot");
    expect(await runTs(main, [], { env: settings() })).toEqual({
      status: 1,
      stdout: "",
      stderr: "The nick bot is in use. Set IRC_NICK to another.\n",
    });
  });
});
