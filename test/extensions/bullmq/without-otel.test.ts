import { jest } from "@jest/globals";
import { describeWithRedis } from "../../support/redis.js";

let asked = 0;
jest.unstable_mockModule("@opentelemetry/api", () => {
  asked++;
  throw new Error("Cannot find package '@opentelemetry/api'");
});

describeWithRedis("pipecmd/bullmq without @opentelemetry/api", (redis) => {
  test("it loads and runs jobs, and looks for the package only once", async () => {
    const { frontWith, workerWith } = await import("./ends.js");
    const specs = [{ name: "job", run: () => "ran" }];
    workerWith(redis, specs);
    const { outcome, errors } = frontWith(redis, specs);
    expect([await outcome("!job"), await outcome("!job"), errors, asked]).toEqual(["ran", "ran", [], 1]);
  });
});
