import { jest } from "@jest/globals";
import { cancel, createDispatcher } from "pipecmd";
import { botWith, useWarnings } from "../../support/bot.js";

useWarnings();
const { pipeline } = botWith([
  { name: "says", run: () => "hi" },
  { name: "sends", run: (ctx) => void ctx.reply("hi") },
  { name: "nothing", run: () => undefined },
  { name: "sum", run: () => 5 },
  { name: "no", run: () => cancel("soldOut") },
]);
const reply = () => undefined;

test.each([
  ["hello", 'Prefix cancelled the run with "noPrefix"'],
  ["!secret", 'CommandResolver cancelled the run with "commandNotFound": no command has that name.'],
  ["!nothing", '"nothing" returned nothing'],
  ["!sum", '"sum" returned a number'],
  ["!no", 'Executor cancelled the run with "soldOut", for which no Replier around it has a message'],
  ["!says", undefined],
  ["!sends", undefined],
])("the silence after %s is explained as: %s", async (input, expected) => {
  const told = [];
  await createDispatcher(pipeline, { onSilence: (why) => told.push(why) }).dispatch({ input, reply });
  expect(told).toEqual(expected ? [expect.stringContaining(expected)] : []);
});

test.each([
  ["1", 1],
  ["0", 0],
  ["", 0],
])("PIPECMD_DEBUG=%s logs it %i times, for any adapter", async (value, times) => {
  const logged = jest.spyOn(console, "error").mockImplementation(() => undefined);
  process.env.PIPECMD_DEBUG = value;
  await createDispatcher(pipeline).dispatch({ input: "hello", reply });
  delete process.env.PIPECMD_DEBUG;
  expect(logged).toHaveBeenCalledTimes(times);
  logged.mockRestore();
});
