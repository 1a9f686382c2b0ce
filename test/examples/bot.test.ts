import { createTestChat } from "pipecmd/testing";
import { bot } from "../../examples/bot/pipeline.js";
import { run } from "../support/process.js";

test("npm start answers piped lines in order", async () => {
  const input =
    "!wait 20ms\n!add 2 3\n!say --loud hi  there\n!note add milk\n!note list\n!ban ada --days 3 spam\n!note clear\n";
  expect(await run("npm", ["start", "--silent"], { input })).toEqual({
    status: 0,
    stdout:
      "Done waiting.\n5\nHI  THERE\nSaved as note 1.\n1. milk\nBanned ada for 3 days: spam\nNotes removed: 1.\n",
    stderr: "",
  });
});

test("a stranger meets the guards", async () => {
  const { send } = createTestChat(bot);
  const replies = [];
  for (const line of ["!ban ada", "!note clear", "!roll", "!roll", "!roll", "!roll"])
    replies.push(...(await send(line)).replies);
  expect(replies).toEqual([
    "Owners only.",
    "You need permission for this: notes.clear.",
    ...Array(3).fill(expect.stringMatching(/^You rolled [1-6]/)),
    expect.stringMatching(/^Slow down/),
  ]);
});
