import { expect, test } from "@jest/globals";
import { runMiddleware } from "pipecmd/testing";
import { LoadProfile } from "./LoadProfile.js";

const user = { id: "1" };

test("a new user starts at level 1", async () => {
  const stage = LoadProfile(async () => undefined);
  expect(await runMiddleware(stage, { user })).toEqual({
    type: "success",
    data: { user, profile: { level: 1, banned: false } },
  });
});

test("a banned user is turned away", async () => {
  const stage = LoadProfile(async () => ({ level: 9, banned: true }));
  expect(await runMiddleware(stage, { user })).toMatchObject({
    type: "cancelled",
    data: { reason: { code: "banned" } },
  });
});
