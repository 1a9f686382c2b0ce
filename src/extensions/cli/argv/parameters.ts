// What a command line makes of a parameter's declaration.
import type { Parameter } from "../../../index.js";
import type { Say } from "../messages.js";

export function withDashes(name: string): string {
  return (name.length === 1 ? "-" : "--") + name;
}

/** Its name as error messages write it. */
export function shownName({ flag, label }: Parameter): string {
  return flag ? withDashes(label) : label;
}

/** Where else than on the command line its value may come from, in order. */
export function otherSources({ stdin, env, config, prompt }: Parameter, path: string, say: Say): string[] {
  return [
    stdin && say("cliStdin"),
    env && say("cliEnv", { variable: env }),
    config && say("cliConfigKey", { key: config, path }),
    prompt && say("cliPrompt"),
  ].filter((source) => typeof source === "string");
}
