import { createRegistry } from "pipecmd";
import { createCli } from "pipecmd/cli";
import { list } from "./pr-list.js";
import { withData, type BaseContext } from "./store.js";
import { view } from "./pr-view.js";
import { create } from "./pr-create.js";
import { issue } from "./issue.js";
import { auth } from "./auth.js";

const commands = createRegistry<BaseContext>();
commands.add({
  name: "pr",
  description: "Works with pull requests.",
  use: withData,
  subcommands: { list, view, create },
});
commands.add(issue);
commands.add(auth);

export function createTracker(file: string) {
  return createCli({
    name: "tracker",
    version: "1.0.0",
    description: "Pull requests and issues, kept in a local file.",
    commands,
    context: { file },
  });
}
