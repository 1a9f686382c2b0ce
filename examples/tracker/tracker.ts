import type { Low } from "lowdb";
import { createRegistry } from "pipecmd";
import { createCli } from "pipecmd/cli";
import { auth } from "./auth.js";
import type { Data, TrackerContext } from "./data.js";
import { issue } from "./issue.js";
import { pr } from "./pr.js";

export function createTracker(db: Low<Data>) {
  return createCli({
    name: "tracker",
    version: "1.0.0",
    description: "Pull requests and issues, kept in a local file.",
    commands: createRegistry<TrackerContext>().add(pr, issue, auth),
    context: { db },
  });
}
