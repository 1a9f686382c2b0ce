import { jest } from "@jest/globals";
import { defineCommand, Permissions } from "pipecmd";
import { runMiddleware } from "pipecmd/testing";
import { botWith, summary } from "../../support/bot.js";

const run = () => "ran";
const enforce = (permissions, getPermissions) =>
  runMiddleware(Permissions({ getPermissions }), {
    commandPath: [defineCommand({ name: "c", permissions, run })],
  });

test.each([
  ["posts.create", "posts.create", true],
  ["posts.*", "posts.create", true],
  ["posts.*", "posts.draft.create", true],
  ["*", "posts.create", true],
  ["posts.*", "posts", false],
  ["posts.*", "postscript.create", false],
  ["posts", "posts.create", false],
  ["posts.create", "posts.*", false],
  ["*.create", "posts.create", false],
])("holding %s for %s is %s", async (held, needed, granted) => {
  expect((await enforce([needed], async () => new Set([held]))).type).toBe(granted ? "success" : "cancelled");
});

test("it lists what is missing along the path, before any usage is shown", async () => {
  const { send } = botWith([
    {
      name: "a",
      aliases: ["z"],
      permissions: ["one", "two"],
      subcommands: { b: { permissions: ["three", "one"], args: "<n>", run } },
    },
  ]);
  const { result, replies } = await send("!z b", { held: ["two"] });
  expect(result.data.reason).toEqual({ code: "missingPermissions", permissions: ["one", "three"] });
  expect(replies).toEqual(["You need permission for this: one, three."]);
});

test("getPermissions is called only when a command needs it", async () => {
  const getPermissions = jest.fn();
  expect((await enforce([], getPermissions)).type).toBe("success");
  expect(getPermissions).not.toHaveBeenCalled();
});

test.each([["posts.*"], [undefined], [{ admin: true }]])("an answer of %j is an error", async (answer) => {
  expect(summary(await enforce(["admin"], () => answer)).message).toMatch(/array or a Set/);
});
