#!/usr/bin/env node
// The `pipecmd` program.
import { createCli, type CliContext } from "../extensions/cli/index.js";
import { createRegistry } from "../index.js";
import { init } from "./init.js";
import { own } from "./own-package.js";

const commands = createRegistry<CliContext>().add(init);
await createCli({ name: "pipecmd", version: own.version, commands }).run();
