import { runMiddleware } from "pipecmd/testing";
import { Greeting } from "./Greeting.js";

test("greets the user by name", async () => {
  const result = await runMiddleware(Greeting(), { user: { name: "Ada" } });
  expect(result).toMatchObject({ type: "success", data: { greeting: "Hello, Ada" } });
});
